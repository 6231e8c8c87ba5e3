"""Each booking's published pick-up time, against what its customer was told."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum

from django.db.models import Q

from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.plans.standing import Standing, standings
from tinkerplan.broker.clock import broker_zone, moment


class State(StrEnum):
    DIFFERS = "differs"
    AS_TOLD = "as_told"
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

    @property
    def minutes_later(self) -> int:
        if self.time is None:
            return 0
        return (self.time - whole_minute(self.booking.told_pickup)) // timedelta(minutes=1)

    @property
    def minutes_moved(self) -> int:
        return abs(self.minutes_later)


def whole_minute(time: datetime) -> datetime:
    return time.astimezone(UTC).replace(second=0, microsecond=0)


def on_day(day: date) -> Q:
    zone = broker_zone()
    start, end = moment(day, zone), moment(day + timedelta(days=1), zone)
    return Q(airport_time__gte=start, airport_time__lt=end)


def count_to_be_told(day: date) -> int:
    rows = pickups(list(Booking.objects.filter(on_day(day))))
    return sum(row.state == State.DIFFERS for row in rows)


def pickups(bookings: list[Booking]) -> list[Pickup]:
    return list(map(_pickup, bookings, standings(bookings)))


def _pickup(booking: Booking, standing: Standing) -> Pickup:
    if standing.pickup is None:
        return Pickup(booking, State(standing.planning), standing.placement)
    time = whole_minute(standing.pickup)
    state = State.AS_TOLD if time == whole_minute(booking.told_pickup) else State.DIFFERS
    return Pickup(booking, state, standing.placement, time)
