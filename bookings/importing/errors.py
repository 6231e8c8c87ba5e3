from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tinkerplan.wording.formats import figure

ROWS_LISTED = 10


class FileError(ValueError):
    """The file as a whole cannot be read. Says why, and what to do."""


class NoHeaderError(FileError):
    """No line looks like column names. Its text lists those of bookings."""


class MappingError(FileError):
    """The file can be read once the user has said what its columns or sheets are."""


class CellError(ValueError):
    """A value cannot be read. Says why, and what to do."""


class Refusal(NamedTuple):
    row: int
    # As the file names it; empty where the row as a whole is wrong.
    column: str
    value: str
    remedy: str


def shorten(text: str, most: int = 60) -> str:
    """A user's text, fit to be quoted on one line of a page or a terminal."""
    text = text if len(text) <= most else text[: most - 1] + "…"
    return "".join(char if char.isprintable() else " " for char in text)


def list_rows(rows: list[int]) -> str:
    listed = ngettext("row %s", "rows %s", len(rows)) % ", ".join(map(str, rows[:ROWS_LISTED]))
    if len(rows) > ROWS_LISTED:
        more = figure(len(rows) - ROWS_LISTED)
        return _("%(listed)s and %(more)s more") % {"listed": listed, "more": more}
    return listed
