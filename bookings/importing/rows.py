"""From a row's cells to an order. A column that the file lacks leaves a stored value alone."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from django.utils.translation import gettext as _

from bookings.checking import MOST_LUGGAGE, MOST_PASSENGERS, Fault
from bookings.importing import values
from bookings.importing.columns import MORE_PEOPLE, key
from bookings.importing.headers import Header
from bookings.importing.row import Row
from bookings.importing.times import PAIRS, TRAVEL, TimeReader
from bookings.luggage import NO_BAGS, Bags
from bookings.models import Airport, Booking, BookingStatus, Direction, Promise
from bookings.orders import Order, Party

# An order's field, and the columns that it comes from, if not just the one of its own name.
SOURCES = {
    "promise": ("class",),
    "luggage": ("luggage", *Bags._fields),
    "postcode": ("postcode", "city", "lat"),
    "city": ("city", "postcode"),
    "bags": (*Bags._fields, "luggage"),
    "own_terms": ("class",),
    **{name: (name, dated, *PAIRS, *TRAVEL) for name, dated in PAIRS.items()},
}
# What cannot be judged once one of these columns has been refused.
DEPENDS_ON = {
    "flight_time": TRAVEL,
    "airport_time": (*TRAVEL, "direction"),
    **dict.fromkeys(("postcode", "city", "lat", "lon"), ("lat", "lon", "postcode", "city")),
    "lat": ("lat", "lon", "airport"),
}


def cell_readers() -> dict[str, Callable[[str], Any]]:
    """For the columns whose one cell gives the value of an order's field."""
    classes = list(Promise.objects.filter(current=True).values_list("name", flat=True))
    airports = list(Airport.objects.all())
    return {
        "direction": cache(partial(values.direction, airports=airports)),
        "airport": cache(partial(values.airport, airports=airports)),
        "flight": values.code,
        "intercontinental": values.yes_no,
        "phone": values.phone,
        "email": str,
        "language": values.language,
        "postcode": values.digits,
        "city": str,
        "lat": values.degrees,
        "lon": values.degrees,
        "passengers": cache(partial(values.whole_number, least=1, most=MOST_PASSENGERS)),
        "luggage": cache(partial(values.whole_number, least=0, most=MOST_LUGGAGE)),
        "class": cache(partial(values.promise, classes=classes)),
        "notes": str,
    }


class RowReader:
    """Reads the rows of one file."""

    def __init__(self, header: Header, times: TimeReader) -> None:
        self._lacking = ", ".join(header.lacking)
        self._times, self._readers = times, cell_readers()
        self._count = self._readers.pop("luggage")
        self._first_use: dict[str, int] = {}

    def order(self, row: Row, reference: str, old: Party | None) -> Order | None:
        """None if there is nothing to draft. Refused cells are left out, to find further faults."""
        if spill := [cell for cell in row.line.cells[len(row.header.titles) :] if cell]:
            remedy = _(
                "This row has more cells than there are column names. "
                "Put quotes around a value that has the separator in it."
            )
            row.refuse_whole(spill[0], remedy)
            return None
        self._check_reference(row, reference, old)
        status = self.status(row)
        if status == BookingStatus.CANCELLED:
            # Nothing else in the row is read: it may well be empty, and must not stop this.
            return old.order().updated(status=BookingStatus.CANCELLED.value) if old else None
        if not old and not self._could_be_new(row):
            return None
        if not old:
            row.cells |= row.header.fixed
        was = old.order() if old else None
        given = self._values(row, was)
        if status:
            given["status"] = status
        if was:
            return was.updated(**given)
        if "booked_at" in row:
            given["booked_at"] = row.read("booked_at", self._times.booked_at)
        stand_ins = {"direction": Direction.TO.value, "airport": self._any_airport, "passengers": 1}
        given = stand_ins | given
        return Order(reference=reference, **given)

    def status(self, row: Row) -> str | None:
        """What the row asks for, in either column."""
        status = row.read("status", values.status)
        return BookingStatus.CANCELLED.value if row.read("cancelled", self._yes_or_date) else status

    def _yes_or_date(self, cell: str) -> bool:
        return bool(cell) and (bool(self._times.dates.read(cell)) or values.yes_no(cell))

    def _check_reference(self, row: Row, reference: str, old: Party | None) -> None:
        if not reference:
            row.refuse("reference", _("Give each booking a reference of its own."))
        elif (first := self._first_use.setdefault(reference, row.line.number)) != row.line.number:
            remedy = _("Row %d has this reference too. Give each booking its own, a return too.")
            row.refuse("reference", remedy % first)
        elif not old and (stored := self._lookalikes.get(_loosely(reference))):
            remedy = _("Booking %s exists. Write it so, with its zeros and capitals.")
            row.refuse("reference", remedy % stored)

    def _could_be_new(self, row: Row) -> bool:
        if self._lacking:
            remedy = _("No booking has this reference, and a new one also needs: %s.")
            row.refuse("reference", remedy % self._lacking)
        elif len(filled := [cell for cell in row.cells.values() if cell]) < 3 - len(
            row.header.fixed
        ):
            row.refusals.clear()
            row.refuse_whole(
                " ".join(filled), _("This row is not a booking. Complete it or remove it.")
            )
        else:
            return True
        return False

    def _values(self, row: Row, was: Order | None) -> dict[str, Any]:
        given: dict[str, Any] = {}
        for name, reader in self._readers.items():
            if name in row and (row[name] or name != "language"):
                value = row.read(name, reader)
                if name not in row.refusals:
                    given["promise" if name == "class" else name] = value
        if key(row["language"]) in values.OTHER_LANGUAGES:
            row.doubts.append(_("The language is neither Dutch nor English, so English is used"))
        if key(row["direction"]) in values.BOTH_WAYS:
            doubt = _("“%s” is read as Back alone, not as a round trip")
            row.doubts.append(doubt % key(row["direction"]).capitalize())
        if "passengers" in given:
            more = (row.read(name, self._count) for name in MORE_PEOPLE if row[name])
            given["passengers"] += sum(filter(None, more))
        if "name" in row:
            parts = [row.read(name, str) for name in ("first_name", "name_prefix", "name")]
            given["name"] = " ".join(filter(None, parts))
        if "address" in row:
            given["address"] = _address(row)
        return given | self._luggage(row, was) | self._times.read(row)

    def _luggage(self, row: Row, was: Order | None) -> dict[str, Any]:
        kinds = [kind for kind in Bags._fields if kind in row]
        counts = {kind: row.read(kind, self._count) or 0 for kind in kinds if row[kind]}
        if not kinds or ("luggage" in row and not any(counts.values())):
            if "luggage" not in row:
                return {}
            units = row.read("luggage", self._count) if row["luggage"] or not counts else 0
            if units == 1:
                row.doubts.append(_("No piece is 1 LU, so this column may count bags instead"))
            return {} if units is None else {"luggage": units}
        if not counts:
            row.doubts.append(_("No luggage is given, which is taken as none"))
        bags = (was.bags if was else NO_BAGS)._replace(**dict.fromkeys(kinds, 0) | counts)
        if row["luggage"] and row.read("luggage", self._count) != bags.units:
            remedy = _("The pieces add up to %d LU. Correct one of the two, or leave this empty.")
            row.refuse("luggage", remedy % bags.units)
        return {"bags": bags}

    @cached_property
    def _any_airport(self) -> Airport | None:
        return Airport.objects.first()

    @cached_property
    def _lookalikes(self) -> dict[str, str]:
        stored = Booking.objects.filter(lead=None).order_by().values_list("reference", flat=True)
        return {_loosely(reference): reference for reference in stored}


def refuse_faults(row: Row, faults: list[Fault]) -> None:
    """Put what is wrong with an order at the columns that it came from."""
    refused = set(row.refusals)
    for field, remedy in faults:
        if not refused.intersection(DEPENDS_ON.get(field, ())):
            row.refuse(
                next((name for name in SOURCES.get(field, ()) if name in row), field), remedy
            )


def _loosely(reference: str) -> str:
    """Spreadsheets drop zeros in front, exports add .0, and people change the case."""
    whole = reference.removesuffix(".0")
    return whole.lstrip("0") if whole.isdigit() else reference.casefold()


def _address(row: Row) -> str:
    street = row.read("address", str) or ""
    number = row.read("house_number", values.house_number) or ""
    suffix = row.read("house_suffix", values.house_number) or ""
    if suffix:
        number += suffix if suffix.startswith("-") else f"-{suffix}" if number else suffix
    return street if street.endswith(f" {number}") else f"{street} {number}".strip()
