"""Which day's plan a booking belongs in.

That is the date of its airport time, unless the day before took it while looking past midnight.
A day's draft and its published version both hold their bookings, so no two days drive one.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import F, Q, QuerySet

from bookings.models import Booking, BookingStatus
from scheduling.engine import problem as engine
from scheduling.plans.models import LIVE, Drive, Placement, Plan, PlanStatus, Policy
from tinkerplan.broker.clock import broker_zone, moment


@dataclass(frozen=True)
class DayBookings:
    # These must be in the day's plan.
    own: list[Booking]
    # From just past midnight: kept only in a drive with one of the day's own.
    optional: list[Booking]
    # Within the day's hours, but in another day's plan.
    elsewhere: list[Booking]


class Hours(NamedTuple):
    """A day's airport times: its own from `start` until `end`, then those that it looks at."""

    start: datetime
    end: datetime
    look_ahead: datetime

    def looks_at(self, when: datetime) -> bool:
        return self.end < self.look_ahead and self.end <= when <= self.look_ahead

    @property
    def condition(self) -> Q:
        own = Q(airport_time__gte=self.start, airport_time__lt=self.end)
        return own | Q(airport_time__range=self[1:]) if self.looks_at(self.end) else own


def hours_of(day: date, zone: ZoneInfo, until: time) -> Hours:
    after = day + timedelta(1)
    return Hours(moment(day, zone), moment(after, zone), moment(after, zone, until))


def _held_around(day: date) -> QuerySet[Placement]:
    return Placement.objects.filter(
        plan__day__range=(day - timedelta(1), day + timedelta(1)),
        plan__status__in=LIVE,
        airport_time=F("booking__airport_time"),
    )


def held_by_another_day(day: date, bookings: Sequence[engine.Booking]) -> list[str]:
    """The references of those that a neighbouring day drives, at the same airport time."""
    if not bookings:
        return []
    hours = min(b.time for b in bookings), max(b.time for b in bookings)
    held = _held_around(day).exclude(plan__day=day).filter(airport_time__range=hours)
    times = dict(held.values_list("booking__reference", "airport_time"))
    return [
        booking.reference
        for booking in bookings
        if booking.reference in times and times[booking.reference] == booking.time
    ]


def day_bookings(day: date, not_in: Plan | None = None) -> DayBookings:
    """With `not_in`, only those that this version lacks."""
    hours, after = hours_of(day, broker_zone(), Policy.load().look_ahead_until), day + timedelta(1)
    start, end = hours.start, hours.end

    held = _held_around(day)
    held_elsewhere = set(held.exclude(plan__day=day).values_list("booking", flat=True))
    borrowed = set(
        held.filter(plan__day=day)
        .exclude(airport_time__gte=start, airport_time__lt=end)
        .values_list("booking", flat=True)
    )
    # Once its own day has been planned without it, letting a booking go would lose it.
    must_keep = borrowed if Plan.objects.filter(day=after).exists() else set()

    found = DayBookings([], [], [])
    wanted = hours.condition | Q(id__in=borrowed)
    bookings = Booking.objects.filter(wanted, status=BookingStatus.ACTIVE)
    if not_in:
        bookings = bookings.exclude(id__in=not_in.placements.values("booking"))
    for booking in bookings:
        if booking.pk in held_elsewhere:
            found.elsewhere.append(booking)
        elif booking.airport_time < end or booking.pk in must_keep:
            found.own.append(booking)
        else:
            found.optional.append(booking)
    return found


def current_placements(
    bookings: Iterable[Booking], status: str = PlanStatus.PUBLISHED
) -> dict[int, Placement]:
    """Each booking's place in the plans of this status, by booking id.

    A booking that moved to another day can be in two plans. The one made for its new time wins.
    """
    times = {booking.pk: booking.airport_time for booking in bookings}
    found = Placement.objects.filter(booking__in=times, plan__status=status)
    placements = list(found.select_related("dropoff", "pickup"))
    # Many share these, and making them for each row would take half of the time.
    plans = Plan.objects.defer("problem", "solution").in_bulk({p.plan_id for p in placements})
    drives = Drive.objects.select_related("carrier", "vehicle_type").in_bulk(
        {p.pickup.drive_id for p in placements if p.pickup}
    )
    for placement in placements:
        placement.plan = plans[placement.plan_id]
        if placement.pickup:
            placement.pickup.drive = drives[placement.pickup.drive_id]
    ranked = sorted(placements, key=lambda p: (p.airport_time == times[p.booking_id], p.plan_id))
    return {placement.booking_id: placement for placement in ranked}
