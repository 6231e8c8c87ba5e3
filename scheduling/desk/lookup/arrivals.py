"""Who lands at an airport on a day, by flight, and which taxi takes them."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from bookings.course import REMEMBERED
from bookings.models import Airport, Booking, BookingStatus, Direction, Flight
from scheduling.desk.lookup.lines import Line, lines_of
from scheduling.plans.answers import AnswerState
from scheduling.plans.models import Placement, PlanStatus
from scheduling.trips.trip import AFTERWARDS
from tinkerplan.broker.clock import broker_zone, moment

# Many drivers record nothing, so a taxi that nobody has heard of counts as gone after this.
GONE_AFTER = timedelta(hours=1)
# A page ends with the flight that brings it to this many bookings.
PAGE = 30


@dataclass(frozen=True)
class Arrival:
    line: Line
    # The other bookings of its ride, also those on another flight, day or airport.
    shares_with: list[Booking]

    def seen_off(self, now: datetime) -> bool:
        line, times = self.line, self.line.taxi.times
        due = line.row.time or line.booking.airport_time
        if times and (times.picked_up or times.dropped_off):
            return True
        has_taxi = line.row.time is not None and line.answer != AnswerState.DECLINED
        awaited = line.taxi.on_its_way or line.taxi.minutes_behind or not has_taxi
        stranded = awaited and line.booking.status == BookingStatus.ACTIVE
        return now >= due + (AFTERWARDS if stranded else GONE_AFTER)


@dataclass
class Landing:
    flight: Flight | None
    number: str
    # Without a flight's time, when its passengers are ready.
    time: datetime
    bookings: list[Booking] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)

    @property
    def minutes_late(self) -> int:
        return round(self.flight.delay / timedelta(minutes=1)) if self.flight else 0

    @property
    def minutes_moved(self) -> int:
        return abs(self.minutes_late)

    def is_earlier(self, now: datetime) -> bool:
        return now >= self.time + GONE_AFTER


def arriving(day: date) -> QuerySet[Booking]:
    """A landing near midnight, or delayed past it, is on the lists of both days."""
    zone = broker_zone()
    start, end = moment(day, zone), moment(day + timedelta(days=1), zone)
    now = timezone.now()
    if start <= now < end:
        # Whoever is still waiting must not drop off today's list at midnight.
        start = min(start, now - AFTERWARDS)
    hours = Q()
    for column in ("airport_time", "flight__scheduled", "flight__expected"):
        hours |= Q(**{f"{column}__gte": start, f"{column}__lt": end})
    # The wide range is there for the index.
    near = Q(airport_time__range=(start - REMEMBERED, end + REMEMBERED))
    return Booking.objects.filter(near, hours, direction=Direction.BACK, part__lte=F("parts"))


def landings(airport: Airport, day: date) -> list[Landing]:
    """Without their arrivals, which cost far more: see `add_arrivals`."""
    bookings = arriving(day).filter(airport=airport).select_related("flight")
    found: dict[object, Landing] = {}
    for booking in bookings:
        booking.airport, flight = airport, booking.flight
        time = flight.time if flight else booking.airport_time
        key = booking.flight_id or (booking.untimed_flight, time)
        landing = found.setdefault(key, Landing(flight, booking.flight_number, time))
        landing.bookings.append(booking)
    return sorted(found.values(), key=lambda landing: (landing.time, landing.number))


def add_arrivals(found: list[Landing]) -> None:
    of = {b.pk: landing for landing in found for b in landing.bookings}
    lines = lines_of([b for landing in found for b in landing.bookings])
    rides = _rides(lines)
    for line in sorted(lines, key=_in_order):
        booking, stop = line.booking, line.stop
        ride = rides[stop.drive_id, stop.ride] if stop else []
        of[booking.pk].arrivals.append(Arrival(line, [other for other in ride if other != booking]))


def maybe_waiting(earlier: list[Landing], now: datetime) -> list[Landing]:
    """Leaves out those of which everybody was due too long ago to be awaited, taxi or not."""
    long_ago = now - max(AFTERWARDS, GONE_AFTER)
    bookings = [booking for landing in earlier for booking in landing.bookings]
    due_since = Placement.objects.filter(
        booking__in=bookings, plan__status=PlanStatus.PUBLISHED, pickup__time__gt=long_ago
    )
    recent = set(due_since.values_list("booking", flat=True))
    recent |= {booking.pk for booking in bookings if booking.airport_time > long_ago}
    return [landing for landing in earlier if any(b.pk in recent for b in landing.bookings)]


def in_pages(found: list[Landing]) -> list[list[Landing]]:
    """A flight is never split. There is always a page."""
    pages: list[list[Landing]] = [[]]
    for landing in found:
        if sum(len(other.bookings) for other in pages[-1]) >= PAGE:
            pages.append([])
        pages[-1].append(landing)
    return pages


def _in_order(line: Line) -> tuple[bool, datetime, str]:
    booking = line.booking
    cancelled = booking.status == BookingStatus.CANCELLED
    return cancelled, line.row.time or booking.airport_time, booking.reference


def _rides(lines: list[Line]) -> defaultdict[tuple[int, int], list[Booking]]:
    """By drive and ride. Whoever is cancelled or has moved will not be in that taxi."""
    placements = Placement.objects.filter(
        pickup__drive__in={line.stop.drive_id for line in lines if line.stop},
        booking__status=BookingStatus.ACTIVE,
        airport_time=F("booking__airport_time"),
    ).select_related("pickup", "booking__flight", "booking__airport")
    rides = defaultdict(list)
    for placement in placements.order_by("pickup__number", "booking__reference"):
        assert placement.pickup
        rides[placement.pickup.drive_id, placement.pickup.ride].append(placement.booking)
    return rides
