"""Each booking's published pick-up time, against what its customer was told."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from enum import StrEnum

from django.db.models import Q, QuerySet

from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.telling.models import About, TellingRules
from scheduling.telling.rule import BOOKING_FIELDS, Position, positions
from tinkerplan.broker.clock import broker_zone, moment, whole_minute


class State(StrEnum):
    DIFFERS = "differs"
    AS_TOLD = "as_told"
    # Only a little later, or over.
    NOT_TO_TELL = "not_to_tell"
    UNPUBLISHED = "unpublished"
    UNPLANNED = "unplanned"
    CHANGED = "changed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Pickup:
    booking: Booking
    state: State
    placement: Placement | None = None
    # Only a time that may be told: published, and for the booking as it is now.
    time: datetime | None = None
    # The customer has yet to hear that they have a taxi.
    not_promised: bool = False

    @property
    def minutes_later(self) -> int:
        if self.time is None:
            return 0
        return (self.time - whole_minute(self.booking.told_pickup)) // timedelta(minutes=1)

    @property
    def minutes_moved(self) -> int:
        return abs(self.minutes_later)


def on_day(day: date) -> Q:
    zone = broker_zone()
    start, end = moment(day, zone), moment(day + timedelta(days=1), zone)
    return Q(airport_time__gte=start, airport_time__lt=end)


def count_to_be_told(day: date) -> int:
    rows = bare_pickups(Booking.objects.filter(on_day(day)))
    return sum(row.state == State.DIFFERS for row in rows)


def bare_pickups(bookings: QuerySet[Booking]) -> list[Pickup]:
    """Enough to count and sort them. Those to be shown go through `in_full`."""
    return pickups(list(bookings.only(*BOOKING_FIELDS)))


def in_full(rows: list[Pickup]) -> list[Pickup]:
    bookings = Booking.objects.select_related("airport", "flight")
    found = bookings.in_bulk([row.booking.pk for row in rows])
    return [replace(row, booking=found[row.booking.pk]) for row in rows]


def pickups(bookings: list[Booking]) -> list[Pickup]:
    return list(map(_pickup, positions(bookings, TellingRules.load())))


def _pickup(position: Position) -> Pickup:
    booking, standing, time = position.booking, position.standing, position.time
    if time is None:
        state = State(standing.planning)
    elif position.must_hear:
        state = State.DIFFERS
    else:
        state = State.AS_TOLD if time == whole_minute(booking.told_pickup) else State.NOT_TO_TELL
    not_promised = position.news is not None and position.news.about == About.TAXI
    return Pickup(booking, state, standing.placement, time, not_promised)
