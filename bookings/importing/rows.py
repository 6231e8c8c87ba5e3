"""From a row of cells to an unsaved booking, or to all that is wrong with it."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import cache, cached_property, partial
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from bookings.airport_time import airport_time
from bookings.importing import values
from bookings.importing.decoding import Line
from bookings.importing.errors import CellError, Refusal, shorten
from bookings.importing.headers import Header
from bookings.importing.times import TimeReader
from bookings.models import Airport, AirportTimeRules, Booking, Direction, Flight, Promise
from tinkerplan.broker.clock import broker_zone
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import (
    CONTRADICTION_KM,
    Location,
    PlaceError,
    find_location,
    locate,
    tidy_postcode,
)
from tinkerplan.geo.models import Precision

T = TypeVar("T")

MAX_NOTES = 2000
MAX_AIRPORT_KM = 1000
FLIGHT_NOTE = re.compile(r"(^|\n)Flight \S+$")
# What exports write in an empty cell. Not #N/A: that is a formula that failed.
NOTHING = {"-", "–", "—", "n/a", "na", "nvt", "n.v.t.", "null", "none", "nan", "\\n"}
MOST = {
    field.name: field.max_length
    for field in (*Flight._meta.fields, *Booking._meta.fields)
    if field.max_length
}


class Row:
    """A row's cells by column, and what has been refused in it."""

    def __init__(self, line: Line, header: Header) -> None:
        self.line, self.header = line, header
        self.refusals: list[Refusal] = []

    def __getitem__(self, name: str) -> str:
        cell = self._written(name)
        # Nan and Na are also names.
        return "" if cell.lower() in NOTHING and name != "name" else cell

    def read(self, name: str, reader: Callable[..., T], *args: Any) -> T | None:
        try:
            return reader(self[name], *args)
        except CellError as error:
            self.refuse(name, str(error))
            return None

    def refuse(self, name: str, remedy: str) -> None:
        position = self.header.positions.get(name)
        title = name if position is None else shorten(self.header.titles[position])
        self.refusals.append(Refusal(self.line.number, title, shorten(self._written(name)), remedy))

    def _written(self, name: str) -> str:
        position = self.header.positions.get(name, len(self.line.cells))
        return self.line.cells[position] if position < len(self.line.cells) else ""


class RowReader:
    """Reads the rows of one file."""

    def __init__(self, header: Header, lines: list[Line]) -> None:
        self.header = header
        self.zone = broker_zone()
        self.rules = AirportTimeRules.load()
        rows = (Row(line, header) for line in lines)
        cells = (row[name] for row in rows for name in ("flight_time", "airport_time"))
        self.times = TimeReader(cells, self.zone)
        promises = {promise.name: promise for promise in Promise.objects.filter(current=True)}
        self.promise = cache(partial(values.promise, promises=promises))
        self.airport = cache(partial(values.airport, airports=list(Airport.objects.all())))
        self.find_location = cache(find_location)
        self.first_use: dict[str, int] = {}
        # Rows that are taken but deserve a look, by the reason.
        self.doubts: dict[str, list[int]] = defaultdict(list)

    def read(self, line: Line) -> Booking | list[Refusal]:
        if refusal := self._check_shape(line):
            return [refusal]
        row = Row(line, self.header)
        fields: dict[str, Any] = {
            "reference": self._reference(row),
            "direction": row.read("direction", values.direction),
            "airport": row.read("airport", self.airport),
            "intercontinental": row.read("intercontinental", values.yes_no),
            "passengers": row.read("passengers", values.whole_number, 1, 999),
            "luggage": row.read("luggage", values.whole_number, 0, 9999),
            "promise": row.read("class", self.promise),
            "email": row.read("email", values.email, MOST["email"]),
            "notes": row.read("notes", values.text, MAX_NOTES, True),
        }
        for name in ("name", "address", "postcode", "city"):
            fields[name] = row.read(name, values.text, MOST[name])
        number = row.read("flight", values.flight_number, MOST["number"])
        flight_time, given = self._times(row, fields["direction"])
        place = self._place(row, fields["postcode"], fields["city"], fields["airport"])
        fields["phone"] = row.read("phone", values.phone, place.country if place else "")
        if row.refusals or not place:
            return row.refusals

        booking = Booking(**fields, lat=place.lat, lon=place.lon, precision=place.precision)
        booking.postcode = tidy_postcode(booking.postcode)
        booking.airport_time_given = given is not None
        booking.airport_time = airport_time(
            booking.direction,
            rules=self.rules,
            zone=self.zone,
            flight_time=flight_time,
            intercontinental=booking.intercontinental,
            given=given,
        )
        if flight_time:
            booking.flight = Flight(
                number=number or "",
                airport=booking.airport,
                direction=booking.direction,
                scheduled=flight_time,
            )
        elif number:
            # A flight cannot be stored without its time, but the driver can use the number.
            booking.notes = f"{booking.notes}\nFlight {number}".strip()
        if booking.airport_time < booking.booked_at:
            self.doubts[_("The airport time has passed")].append(line.number)
        return booking

    def _check_shape(self, line: Line) -> Refusal | None:
        filled = [cell for cell in line.cells if cell]
        if spill := [cell for cell in line.cells[len(self.header.titles) :] if cell]:
            remedy = _(
                "This row has more cells than there are column names. "
                "Put quotes around a value that has the separator in it."
            )
            return Refusal(line.number, "", shorten(spill[0]), remedy)
        if len(filled) < 3 or filled[0].lower() in ("total", "totaal"):
            remedy = _("This row is not a booking. Complete it or remove it.")
            return Refusal(line.number, "", shorten(" ".join(filled)), remedy)
        return None

    def _reference(self, row: Row) -> str | None:
        reference = row.read("reference", values.reference, MOST["reference"])
        if reference is None:
            return None
        first = self.first_use.setdefault(reference, row.line.number)
        if first != row.line.number:
            row.refuse(
                "reference",
                _("Row %d has this reference too. Give each booking its own, a return too.")
                % first,
            )
        elif (stored := self.zero_led.get(reference)) and not (
            Booking.objects.filter(reference=reference).exists()
        ):
            row.refuse(
                "reference",
                _("Booking %s exists. Put back the zeros that a spreadsheet drops.") % stored,
            )
        return reference

    @cached_property
    def zero_led(self) -> dict[str, str]:
        stored = Booking.objects.filter(reference__startswith="0").order_by()
        references = stored.values_list("reference", flat=True)
        return {reference.lstrip("0"): reference for reference in references if reference.isdigit()}

    def _times(self, row: Row, direction: str | None) -> tuple[datetime | None, datetime | None]:
        flight = row.read("flight_time", self.times.read)
        given = row.read("airport_time", self.times.read)
        if not row["flight_time"] and not row["airport_time"]:
            name = "flight_time" if "flight_time" in self.header.positions else "airport_time"
            row.refuse(name, _("Give the flight's date and time, or an airport time."))
        elif flight and given and direction == Direction.TO and given > flight:
            row.refuse("airport_time", _("This is after the flight leaves. Check both times."))
        elif flight and given and direction == Direction.BACK and given < flight:
            row.refuse("airport_time", _("This is before the flight lands. Check both times."))
        return flight, given

    def _place(
        self, row: Row, postcode: str | None, town: str | None, airport: Airport | None
    ) -> Location | None:
        if postcode is None or town is None:
            return None
        if row["lat"] or row["lon"]:
            return self._coordinates(row, locate(postcode, town), airport)
        try:
            place = self.find_location(postcode, town)
        except PlaceError as error:
            row.refuse("city" if error.part == "town" else "postcode", str(error))
            return None
        if place.precision == Precision.TOWN:
            doubt = _("Placed at the centre of the town, for want of a known postcode")
            self.doubts[doubt].append(row.line.number)
        return place

    def _coordinates(
        self, row: Row, centre: Location | None, airport: Airport | None
    ) -> Location | None:
        lat, lon = row.read("lat", values.degrees, 90), row.read("lon", values.degrees, 180)
        if lat is None or lon is None:
            return None
        place = Location(lat, lon, Precision.GIVEN, centre.country if centre else "")
        if airport and crow_km(place, airport) > MAX_AIRPORT_KM:
            remedy = _("This is over %d km from the airport. Are lat and lon swapped?")
            row.refuse("lat", remedy % MAX_AIRPORT_KM)
        elif centre and crow_km(place, centre) > CONTRADICTION_KM:
            doubt = _("The coordinates were used, but are far from the postcode or town")
            self.doubts[doubt].append(row.line.number)
        return place
