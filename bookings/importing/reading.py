"""A whole file, understood and drafted, but not stored."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from bookings.checking import OrderError
from bookings.drafting import Draft, Drafter
from bookings.importing import values
from bookings.importing.asides import is_aside
from bookings.importing.columns import TIMES
from bookings.importing.errors import FileError, MappingError, Refusal, list_rows, shorten
from bookings.importing.headers import Choices, Header, missing, read_header
from bookings.importing.models import ImportSettings
from bookings.importing.row import Row
from bookings.importing.rows import RowReader, refuse_faults
from bookings.importing.tables import Table
from bookings.importing.times import DATED, TimeReader
from bookings.importing.undoing import undone
from bookings.models import Booking, BookingStatus
from bookings.orders import Order, Party, stored_parties
from bookings.saving import Outcome, compare
from bookings.slips import far_from_flight
from tinkerplan.geo.models import Precision
from tinkerplan.geo.placing import Address, Locator
from tinkerplan.wording.formats import dated

# Few enough for a worker to show life in between, also when it waits for the geocoder.
STEP = 100
TELLING = (
    "reference",
    "name",
    "phone",
    "email",
    "address",
    "postcode",
    "city",
    "lat",
    "flight",
    *TIMES,
)

# Is told what share of the work is done.
Progress = Callable[[float], None]


@dataclass
class Reading:
    drafter: Drafter
    # By row number.
    drafts: dict[int, Draft] = field(default_factory=dict)
    # What storing the drafts would do.
    outcome: Outcome = field(default_factory=Outcome)
    refusals: list[Refusal] = field(default_factory=list)
    # The cells of the refused rows, by row number, fit to stand in a file of their own.
    refused: dict[int, list[str]] = field(default_factory=dict)
    # Cancellations of references that are not stored, by row number.
    skipped: dict[int, str] = field(default_factory=dict)
    # What was assumed or left out, for the user to check.
    notes: list[str] = field(default_factory=list)


def read_bookings(
    table: Table,
    choices: Choices,
    locator: Locator | None = None,
    progress: Progress = lambda share: None,
) -> Reading:
    """Raises FileError where no row can be read. Not in a transaction."""
    header = read_header(table, choices)
    if header.faults:
        raise MappingError("\n".join(header.faults + header.notes))
    reading = Reading(Drafter(locator), notes=table.notes + header.notes)
    rows = _rows(table, header, reading.notes)
    zone, setting = reading.drafter.zone, ImportSettings.load().date_order
    times = TimeReader(rows, zone, table.epoch, choices.date_order, setting)
    reader = RowReader(header, times)
    orders = _orders(rows, reader, reading, lambda share: progress(0.2 * share))
    for start in range(0, len(orders), STEP):
        _draft(orders[start : start + STEP], reading)
        progress(0.2 + 0.8 * min((start + STEP) / len(orders), 1))
    reading.outcome = compare(list(reading.drafts.values()))
    _refuse_undoing(rows, reading)

    doubts: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        if row.refusals:
            reading.refusals += row.refusals.values()
            reading.refused[row.line.number] = _portable(row, times)
        elif draft := reading.drafts.get(row.line.number):
            for doubt in dict.fromkeys(row.doubts + _doubts(draft, row, reader, reading.drafter)):
                doubts[doubt].append(row.line.number)
    reading.notes += times.dates.notes + reading.drafter.locator.notes
    reading.notes += [f"{doubt}: {list_rows(numbers)}." for doubt, numbers in doubts.items()]
    if reading.skipped:
        note = _(
            "Nothing was cancelled, because no booking has the reference: %(rows)s (%(first)s)."
        )
        first = ", ".join(map(shorten, list(reading.skipped.values())[:10]))
        reading.notes.append(note % {"rows": list_rows(list(reading.skipped)), "first": first})
    return reading


def _rows(table: Table, header: Header, notes: list[str]) -> list[Row]:
    """Without those that hold only what was dragged down a column, such as a formula or a class."""
    rows, blank, asides, width = [], [], [], len(header.titles)
    for line in table.lines:
        row = Row(line, header)
        if is_aside(line):
            asides.append(line.number)
        elif any(row[name] for name in TELLING) or any(line.cells[width:]):
            rows.append(row)
        elif any(row.cells.values()):
            blank.append(line.number)
    if blank:
        notes.append(
            _("Not read, as they name no booking, person, place or time: %s.") % list_rows(blank)
        )
    if asides:
        notes.append(
            _("Not read, as they are totals, headings or footers: %s.") % list_rows(asides)
        )
    if not rows:
        raise FileError(_("The file has column names but no bookings."))
    return rows


def _orders(
    rows: list[Row], reader: RowReader, reading: Reading, progress: Progress
) -> list[tuple[Row, Order, Party | None]]:
    references = [row.read("reference", values.code) or "" for row in rows]
    stored = stored_parties(references)
    orders, erased = [], []
    for done, (row, reference) in enumerate(zip(rows, references, strict=True)):
        old = stored.get(reference)
        if old and old.lead.erased_at:
            erased.append(row.line.number)
        elif order := reader.order(row, reference, old):
            orders.append((row, order, old))
        elif not row.refusals:
            reading.skipped[row.line.number] = reference
        if done % STEP == 0:
            progress(done / len(rows))
    if erased:
        note = _("Not read, as the details of the booking were erased: %(rows)s.")
        reading.notes.append(note % {"rows": list_rows(erased)})
    header = rows[0].header
    # A file of changes needs few columns, but one that changes nothing is meant to add bookings.
    if header.lacking and not stored and not reading.skipped:
        raise MappingError("\n".join(missing(header) + header.notes))
    return orders


def _draft(orders: list[tuple[Row, Order, Party | None]], reading: Reading) -> None:
    reading.drafter.locator.prepare(
        _address(order)
        for _row, order, old in orders
        if order.lat is None and (not old or _address(order) != _address(old.lead))
    )
    for row, order, old in orders:
        try:
            draft = reading.drafter.draft(order, old)
        except OrderError as error:
            refuse_faults(row, error.faults)
        else:
            if not row.refusals:
                reading.drafts[row.line.number] = draft


def _refuse_undoing(rows: list[Row], reading: Reading) -> None:
    remedy = _(
        "This would undo a change made in Tinkerplan on %s. Bring the file up to date, or "
        "change it back on the booking's page."
    )
    if not (found := list(undone(reading.outcome))):
        return
    row_of = {
        draft.order.reference: row for row in rows if (draft := reading.drafts.get(row.line.number))
    }
    for draft, name, entry in found:
        row, day = row_of[draft.order.reference], entry.time.astimezone(reading.drafter.zone)
        refuse_faults(row, [(name, remedy % dated(day, "j F Y"))])
        reading.drafts.pop(row.line.number, None)
    reading.outcome = compare(list(reading.drafts.values()))


def _address(order: Order | Booking) -> Address:
    return Address(order.address, order.postcode, order.city)


def _doubts(draft: Draft, row: Row, reader: RowReader, drafter: Drafter) -> list[str]:
    lead, was = draft.lead, draft.old.lead if draft.old else None
    if lead.status == BookingStatus.CANCELLED:
        asked = reader.status(row) == BookingStatus.CANCELLED
        if lead.cancelled_with_flight:
            return [_("Cancelled for as long as the flight is reported cancelled")]
        return [] if asked else [_("Cancelled earlier, and still cancelled")]
    found = []
    if was and was.status == BookingStatus.CANCELLED:
        found.append(_("Cancelled earlier, but active again because the file says so"))
    if lead.airport_time < drafter.now and not (was and was.airport_time == lead.airport_time):
        found.append(_("The airport time has passed"))
    if far_from_flight(lead):
        found.append(_("The airport time is over 12 hours from the flight's"))
    if lead.flight and lead.flight.cancelled:
        found.append(_("The flight is reported cancelled"))
    if lead.place_doubt:
        found.append(_("The place is in doubt"))
    elif lead.precision == Precision.TOWN:
        found.append(_("Placed at the centre of the town, for want of a known postcode"))
    if not draft.fits:
        found.append(_("No vehicle can take this party, even if it is split"))
    if not was and "intercontinental" not in row and not lead.airport_time_given:
        found.append(_("Taken as not intercontinental, for want of that column"))
    return found


def _portable(row: Row, times: TimeReader) -> list[str]:
    cells = list(row.line.cells)
    for name, position in row.header.positions.items():
        if name in DATED and row[name]:
            cells[position] = times.portable(row[name], name)
    return cells
