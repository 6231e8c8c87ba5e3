"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from bookings.importing.columns import count_known
from bookings.importing.decoding import decode
from bookings.importing.errors import FileError
from bookings.importing.limits import MAX_TITLE_ROWS
from bookings.importing.tables import (
    Known,
    Line,
    Table,
    clean,
    find_header,
    likeness,
    no_header,
    table_under,
)

MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta|head)", re.I)


def read_delimited(data: bytes, count: Known = count_known) -> Table:
    text, notes = decode(data)
    if not text.strip():
        raise FileError(_("The file is empty."))
    if MARKUP.match(text):
        raise FileError(
            _("This is a web page or XML. Open it in a spreadsheet, and Save As XLSX or CSV.")
        )
    separator, header = _find_header(text, count)
    table = table_under(header, _lines(text, separator))
    table.notes = notes
    for line in table.lines:
        _check_quotes(line, separator, len(header.cells))
    return table


def _find_header(text: str, count: Known) -> tuple[str, Line]:
    """The separator and the line that look most like column names."""
    declared = re.match(r'"?sep=([^\w"\r\n])', text, re.I)
    candidates = []
    for separator in declared[1] if declared else ",;\t|":
        start: list[Line] = []
        with suppress(FileError):
            start.extend(islice(_lines(text, separator, strict=False), MAX_TITLE_ROWS + 1))
        if header := find_header(start, count):
            candidates.append((separator, header))
    if not candidates:
        raise no_header()
    return max(candidates, key=lambda candidate: likeness(candidate[1], count))


def _lines(text: str, separator: str, strict: bool = True) -> Iterator[Line]:
    """The rows that are not empty, numbered as a spreadsheet does."""
    file = io.StringIO(text, newline="")
    reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, written in enumerate(reader, 1):
            if any(written) and any(cells := list(map(clean, written))):
                yield Line(number, cells)
    except csv.Error as error:
        raise _bad_quotes(number + 1) from error


def _check_quotes(line: Line, separator: str, width: int) -> None:
    """Two stray quotes make the bookings between them vanish into one cell."""
    for cell in line.cells:
        if ("\n" in cell or "\r" in cell) and cell.count(separator) >= width - 1:
            raise _bad_quotes(line.number)


def _bad_quotes(row: int) -> FileError:
    return FileError(
        _('Row %(row)d has a quotation mark (") out of place, or a huge cell. Remove it.')
        % {"row": row}
    )
