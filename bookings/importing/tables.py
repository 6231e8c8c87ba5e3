"""Rows of text cells under a row of column names, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.importing.columns import count_known
from bookings.importing.errors import FileError, NoHeaderError
from bookings.importing.limits import MAX_COLUMNS, MAX_ROWS, too_many_columns, too_many_rows

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060\xad"))
# How exports keep a spreadsheet from dropping zeros or running a formula: ="0612", '0612, '=1+1.
QUOTED = re.compile(r'="([^"]*)"')
GUARDED = re.compile(r"'+([=+@-].*|[0-9][0-9 -]*)", re.S)
# No column is called so.
A_VALUE = re.compile(r".*(\d:\d\d|\d[-/.]\d\d?[-/.]\d|\w@\w).*|[\d.,]+", re.S)
# What stands for a formula that no spreadsheet has worked out.
NO_RESULT = "#FORMULA!"

# How many of these cells name a column. Files of other things than bookings bring their own.
Known = Callable[[Iterable[str]], int]


class DateCell(str):
    """The ISO text of what a workbook holds as a date."""


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass
class Table:
    titles: list[str]
    lines: list[Line]
    # What was assumed, for the user to check.
    notes: list[str] = field(default_factory=list)
    # Of a workbook: the sheet that was read, all that could be, and the day its dates count from.
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    epoch: datetime | None = None
    # Other sheets that hold bookings too, if the user has not chosen.
    rivals: list[str] = field(default_factory=list)


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(INVISIBLE)
    cell = cell.strip()
    if cell.startswith("'") and GUARDED.fullmatch(cell):
        return cell[1:]
    if cell.startswith("=") and (quoted := QUOTED.fullmatch(cell)):
        return quoted[1].strip()
    return cell


def likeness(line: Line, count: Known = count_known) -> tuple[int, int]:
    """How much it looks like a row of column names: by those known, else by its width."""
    cells = [cell for cell in line.cells[: MAX_COLUMNS + 1] if cell]
    known = count(cell for cell in cells if len(cell) < 100)
    if known < 4 and any(A_VALUE.fullmatch(cell[:100]) for cell in cells):
        return 0, 0
    return known if known > 1 else 0, len(cells) if len(cells) > 1 else 0


def find_header(start: Sequence[Line], count: Known = count_known) -> Line | None:
    """Among a file's first lines. With unknown names, no booking may stand above it."""
    best = max(start, key=lambda line: likeness(line, count), default=None)
    if best is None or likeness(best, count) == (0, 0):
        return None
    known, width = likeness(best, count)
    above = (line for line in start if line.number < best.number)
    if not known and any(sum(map(bool, line.cells)) > max(2, width / 2) for line in above):
        return None
    return best


def no_header() -> FileError:
    return NoHeaderError(
        _(
            "No row of column names was found. Start the file with one, such as: "
            "reference, direction, airport, flight_time, postcode, passengers, luggage, class."
        )
    )


def table_under(header: Line, lines: Iterable[Line]) -> Table:
    titles = _trimmed(header.cells)
    if len(titles) > MAX_COLUMNS:
        raise too_many_columns()
    table = Table(titles, [])
    for line in lines:
        # Exports that were pasted together repeat their header, and a chat adds a code fence.
        if line.number > header.number and _trimmed(line.cells) not in (titles, ["```"]):
            table.lines.append(line)
            if len(table.lines) > MAX_ROWS:
                raise too_many_rows()
    return table


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
