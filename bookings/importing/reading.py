"""A whole file, understood but not stored."""

from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bookings.importing.decoding import read_table
from bookings.importing.errors import FileError, Refusal
from bookings.importing.headers import read_header
from bookings.importing.rows import RowReader
from bookings.models import Booking

ROWS_LISTED = 10


@dataclass
class Reading:
    # Unsaved, as are their flights.
    bookings: list[Booking]
    refusals: list[Refusal]
    # What was assumed or left out, for the user to check.
    notes: list[str]
    columns: set[str]

    @property
    def refused_rows(self) -> int:
        return len({refusal.row for refusal in self.refusals})


def read_bookings(data: bytes) -> Reading:
    """Raises FileError where no row can be read."""
    table = read_table(data)
    header = read_header(table)
    # A formula dragged down a column that is not read fills rows that hold no booking.
    unread = set(range(len(header.titles))) - set(header.positions.values())
    lines = [
        line
        for line in table.lines
        if any(cell for position, cell in enumerate(line.cells) if position not in unread)
    ]
    if not lines:
        raise FileError(_("The file has column names but no bookings."))
    reader = RowReader(header, lines)
    notes = table.notes + header.notes + reader.times.notes
    reading = Reading([], [], notes, set(header.positions))
    for line in lines:
        result = reader.read(line)
        if isinstance(result, Booking):
            reading.bookings.append(result)
        else:
            reading.refusals += result
    notes += [f"{doubt}: {_list_rows(rows)}." for doubt, rows in reader.doubts.items()]
    return reading


def _list_rows(rows: list[int]) -> str:
    listed = ngettext("row %s", "rows %s", len(rows)) % ", ".join(map(str, rows[:ROWS_LISTED]))
    if len(rows) > ROWS_LISTED:
        return _("%(listed)s and %(more)d more") % {
            "listed": listed,
            "more": len(rows) - ROWS_LISTED,
        }
    return listed
