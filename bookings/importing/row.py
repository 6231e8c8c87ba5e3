import re
from collections.abc import Callable
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from bookings.importing.errors import CellError, Refusal, shorten
from bookings.importing.headers import Header
from bookings.importing.tables import NO_RESULT, Line

T = TypeVar("T")

# What exports write in an empty cell. Not #N/A: that is a formula that failed.
NOTHING = {"-", "–", "—", "n/a", "na", "nvt", "n.v.t.", "null", "none", "nan", "\\n"}
NOTHING |= {"0000-00-00", "0000-00-00 00:00:00"}
# Nan and Na are also names.
NAMES = ("name", "first_name")
FAILED = re.compile(r"#(N/A|N/B|[A-Z][A-Z/0_.]+[!?]|#+)")


class Row:
    """A row's cells by column, and what has been refused in it."""

    def __init__(self, line: Line, header: Header) -> None:
        self.line, self.header = line, header
        self.cells = {
            name: "" if (cell := line.cell(at)).lower() in NOTHING and name not in NAMES else cell
            for name, at in header.positions.items()
        }
        self.refusals: dict[str, Refusal] = {}
        # Why it deserves a look, though it is taken.
        self.doubts: list[str] = []

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def __getitem__(self, name: str) -> str:
        return self.cells.get(name, "")

    def read(self, name: str, reader: Callable[..., T], *args: Any) -> T | None:
        """None if it is refused."""
        cell = self[name]
        try:
            if cell.startswith("#"):
                _check_not_failed(cell)
            return reader(cell, *args)
        except CellError as error:
            self.refuse(name, str(error))
            return None

    def refuse(self, name: str, remedy: str) -> None:
        """A cell's first fault is the one that counts."""
        at = self.header.positions.get(name)
        title = name if at is None else shorten(self.header.titles[at]) or str(at + 1)
        value = self[name] if at is None else self.line.cell(at)
        self.refusals.setdefault(name, Refusal(self.line.number, title, shorten(value), remedy))

    def refuse_whole(self, value: str, remedy: str) -> None:
        self.refusals[""] = Refusal(self.line.number, "", shorten(value), remedy)


def _check_not_failed(cell: str) -> None:
    if cell == NO_RESULT:
        raise CellError(
            _("This formula has no result. Open the file in a spreadsheet and save it again.")
        )
    if FAILED.fullmatch(cell):
        raise CellError(_("This is a spreadsheet's error. Mend the formula, or type the value."))
