"""From an order to the bookings that it would become. Nothing is stored here."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import UTC
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bookings import outside, phones
from bookings.airport_time import airport_time
from bookings.checking import ERASED, Fault, OrderError, faults_in, own_promise
from bookings.course import Course, course_for, reported_flights, time_following
from bookings.discount import Discount, discount_for
from bookings.models import AirportTimeRules, Booking, BookingStatus, DiscountRules, Flight, Promise
from bookings.orders import COPIED, PART_MARK, Order, Party, load_of
from bookings.promises import ECONOMIC, Terms
from bookings.splitting import Load, split
from tinkerplan.broker.clock import broker_zone
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import CONTRADICTION_KM, Location, PlaceError, locate
from tinkerplan.geo.models import Precision
from tinkerplan.geo.placing import Address, Locator

MAX_AIRPORT_KM = 1000
PLACE = {"address", "postcode", "city", "lat", "lon"}


@dataclass
class Draft:
    order: Order
    # What is stored under its reference.
    old: Party | None
    # Unsaved, as their flight and own promise may be. There are several if the party is split.
    bookings: list[Booking]
    # False if even a split party fits no vehicle. The plan then lists it as unplanned.
    fits: bool
    course: Course
    # For each booking, once quoted. A class other than Economic has no discount.
    trips: list[outside.SoloTrip] = field(default_factory=list)
    discounts: list[Discount | None] = field(default_factory=list)

    @property
    def lead(self) -> Booking:
        return self.bookings[0]

    @property
    def discount(self) -> Decimal:
        return Party(self.bookings).discount


class Drafter:
    """For one request or import. It may call the geocoder and the router: not in a transaction."""

    def __init__(self, locator: Locator | None = None) -> None:
        self.locator, self.zone, self.now = locator or Locator(), broker_zone(), timezone.now()
        self._rules, self._discounts = AirportTimeRules.load(), DiscountRules.load()
        self._classes = {row.name: row for row in Promise.objects.filter(current=True)}
        self._sizes = outside.vehicle_sizes()
        self.read_reports()

    def read_reports(self) -> None:
        """Again before drafting what was stale."""
        self._reported = reported_flights()

    def draft(self, order: Order, old: Party | None = None, course: Course | None = None) -> Draft:
        """Raises OrderError with every fault. What a customer was promised stays if it can.

        Only a report of its flight gives a `course`.
        """
        order, was = order.tidied(), old.lead if old else None
        if was and was.erased_at:
            raise OrderError(order.reference, [("reference", str(ERASED))])
        course = course or course_for(order, was, self._reported)
        faults = faults_in(order, course.margin(order.flight_time))
        wrong = {name for name, _remedy in faults}
        place = None if wrong & PLACE else self._place(order, was, faults)
        promise = self._promise(order, was, faults)
        phone = self._phone(order, was, place, faults) if "phone" not in wrong else ""
        if faults or not place or not promise:
            raise OrderError(order.reference, faults)

        lead = Booking(
            **{name: getattr(order, name) for name in COPIED},
            status=BookingStatus.CANCELLED.value if course.cancelled_with_flight else order.status,
            cancelled_with_flight=course.cancelled_with_flight,
            lat=place.lat,
            lon=place.lon,
            precision=place.precision,
            place_doubt=place.doubt,
            promise=promise,
            booked_at=was.booked_at if was else min(order.booked_at or self.now, self.now),
        )
        lead.phone = phone
        if was and place.precision == Precision.PINNED:
            again = was.precision == Precision.PINNED
            lead.unpinned_lat = was.unpinned_lat if again else was.lat
            lead.unpinned_lon = was.unpinned_lon if again else was.lon
        self._set_times(lead, order, was, course)
        if old and self._is_a_second_trip(lead, old):
            remedy = _(
                "The customer has been picked up, so this trip cannot move to another day. "
                "Make a new booking for another trip."
            )
            name = "airport_time" if lead.airport_time_given else "flight_time"
            raise OrderError(order.reference, [(name, remedy)])
        loads = self._loads(Load(order.passengers, order.luggage, order.bags), old)
        bookings = [lead, *(copy(lead) for _load in loads[1:])]
        for part, (booking, load) in enumerate(zip(bookings, loads, strict=True), 1):
            booking.passengers, booking.luggage, booking.bags = load
            booking.part, booking.parts = part, len(loads)
            booking.reference += f"{PART_MARK}{part}" * (part > 1)
        return Draft(order, old, bookings, all(load.fits(self._sizes) for load in loads), course)

    def quote(self, drafts: Sequence[Draft]) -> None:
        """Work out solo trips and discounts. The drafts' references must differ."""
        bookings = [self._plannable(booking) for draft in drafts for booking in draft.bookings]
        trips = iter(outside.solo_trips(bookings))
        for draft in drafts:
            draft.trips = [next(trips) for _booking in draft.bookings]
            draft.discounts = list(map(self._discount, draft.bookings, draft.trips))
            before = draft.old.bookings if draft.old else []
            same = before and list(map(_priced, before)) == list(map(_priced, draft.bookings))
            for n, booking in enumerate(draft.bookings):
                booking.told_pickup, quoted = draft.trips[n].pickup, draft.discounts[n]
                booking.discount = quoted.euros if quoted else Decimal(0)
                if same:
                    # A discount that was given stays, whatever the settings have become.
                    booking.discount = before[n].discount

    def _is_a_second_trip(self, lead: Booking, old: Party) -> bool:
        """The other day's plan would send a taxi again, and this day's would lose the trip."""
        days = {booking.airport_time.astimezone(self.zone).date() for booking in (lead, old.lead)}
        return len(days) > 1 and outside.picked_up(old.bookings)

    def _plannable(self, booking: Booking) -> Booking:
        """An own promise is not stored yet, and makes no difference to a ride alone."""
        if booking.promise_id is None:
            booking = copy(booking)
            booking.promise = self._classes[booking.promise.name]
        return booking

    def _discount(self, booking: Booking, trip: outside.SoloTrip) -> Discount | None:
        if booking.promise.name != ECONOMIC or not booking.promise.shared:
            return None
        return discount_for(booking, trip.km, self._discounts, self._sizes, self.zone)

    def _place(self, order: Order, was: Booking | None, faults: list[Fault]) -> Location | None:
        address = Address(order.address, order.postcode, order.city)
        same_address = was and address == (was.address, was.postcode, was.city)
        if order.lat is not None and order.lon is not None:
            known = [(was.lat, was.lon), (was.unpinned_lat, was.unpinned_lon)] if was else []
            if was and same_address and not order.pinned and (order.lat, order.lon) in known:
                return _place_of(was)
            return _coordinates(order, order.lat, order.lon, faults)
        if was and same_address and was.precision != Precision.GIVEN:
            return _place_of(was)
        try:
            return self.locator.find(address)
        except PlaceError as error:
            faults.append(("city" if error.part == "town" else "postcode", str(error)))
            return None

    def _promise(self, order: Order, was: Booking | None, faults: list[Fault]) -> Promise | None:
        if was and was.promise.name == order.promise:
            own = Terms.of(was.promise) if was.promise.own else None
            if own == order.own_terms:
                return was.promise
        if order.promise not in self._classes:
            faults.append(("promise", _("Write one of %s.") % ", ".join(self._classes)))
            return None
        if order.own_terms:
            return own_promise(order.promise, order.own_terms)
        return self._classes[order.promise]

    def _phone(
        self, order: Order, was: Booking | None, place: Location | None, faults: list[Fault]
    ) -> str:
        if not order.phone or (was and order.phone == was.phone):
            return order.phone
        number = phones.international(order.phone, place.country if place else "")
        if not number:
            remedy = _(
                "Write one phone number, such as 0612345678 or +32470123456, or leave it empty."
            )
            faults.append(("phone", remedy))
        return number or ""

    def _set_times(self, lead: Booking, order: Order, was: Booking | None, course: Course) -> None:
        lead.airport_time_given = order.airport_time is not None
        if order.flight_time:
            lead.flight = course.flight or Flight(
                number=order.flight,
                airport=order.airport,
                direction=order.direction,
                scheduled=order.flight_time.astimezone(UTC),
            )
        else:
            lead.untimed_flight = order.flight
        lead.delay, lead.booked_delay = course.delay, course.booked_delay
        if was and not lead.airport_time_given and _timing(lead) == _timing(was):
            # New margins are for new bookings, and for those whose flight has changed.
            lead.airport_time, lead.moved_from = was.airport_time, was.moved_from
            if lead.delay == was.delay:
                return
        else:
            lead.airport_time = airport_time(
                order.direction,
                rules=self._rules,
                zone=self.zone,
                flight_time=order.flight_time,
                intercontinental=order.intercontinental,
                given=course.given,
            )
        booked, time = lead.booked_time, time_following(lead, lead.delay, self._rules, self.zone)
        lead.airport_time, lead.moved_from = time, None if time == booked else booked

    def _loads(self, load: Load, old: Party | None) -> list[Load]:
        if old and old.load == load:
            before = [load_of(booking) for booking in old.bookings]
            if all(part.fits(self._sizes) for part in before):
                return before
        return split(load, self._sizes)


def _coordinates(order: Order, lat: float, lon: float, faults: list[Fault]) -> Location | None:
    centre = locate(order.postcode, order.city)
    precision = Precision.PINNED if order.pinned else Precision.GIVEN
    place = Location(lat, lon, precision, centre.country if centre else "")
    if crow_km(place, order.airport) > MAX_AIRPORT_KM:
        remedy = _("This is over %d km from the airport. Are lat and lon swapped?")
        faults.append(("lat", remedy % MAX_AIRPORT_KM))
        return None
    if centre and not order.pinned and crow_km(place, centre) > CONTRADICTION_KM:
        doubt = gettext_noop("The coordinates were used, but are far from the postcode or town")
        return place._replace(doubt=doubt)
    return place._replace(doubt=centre.doubt) if centre and not order.pinned else place


def _place_of(booking: Booking) -> Location:
    centre = locate(booking.postcode, booking.city)
    country, precision = centre.country if centre else "", Precision(booking.precision)
    return Location(booking.lat, booking.lon, precision, country, booking.place_doubt)


def _timing(booking: Booking) -> tuple[object, ...]:
    scheduled = booking.flight and booking.flight.scheduled
    return booking.direction, scheduled, booking.intercontinental, booking.airport_time_given


def _priced(booking: Booking) -> tuple[object, ...]:
    """A change in any of this brings a new discount. A moved pin or flight does not."""
    home = (booking.postcode, booking.city) if booking.postcode or booking.city else None
    trip = home or (booking.lat, booking.lon), booking.airport_id, booking.direction
    return trip, booking.passengers, booking.luggage, booking.promise.name, booking.promise.shared
