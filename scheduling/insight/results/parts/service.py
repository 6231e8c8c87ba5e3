"""A day's recorded times, held against the plan and the promises.

Each check has two measures: `name` counts the trips on which it could be made, and `name_kept`
those that passed. So a missing time is never taken for a kept promise.
"""

from bisect import bisect_left
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from django.utils import timezone

from scheduling.engine.drive_rules import ROUNDING
from scheduling.engine.instance import Instance
from scheduling.insight.results.parts import recorded, since
from scheduling.insight.results.parts.part import Made, Part
from scheduling.insight.results.parts.recorded import Recorded
from scheduling.insight.results.tally import Tally
from scheduling.plans.models import Plan
from scheduling.plans.opening import opened
from scheduling.trips.trip import MINUTE, to_minute

# Drivers tap before or after loading, so a time is not sharper than this.
TOLERANCE_MINUTES = 5
# The last whole minute of each class of lateness. One more class has all that is later.
CLASSES = (-16, -6, -1, 0, 5, 10, 15, 30, 60)


class Planned(NamedTuple):
    """The stops and the carrier are empty for a booking that the plan has no taxi for."""

    booking: int
    reference: str
    told: datetime
    airport_time: datetime
    airport_time_now: datetime
    changed_at: datetime
    pickup: datetime | None
    dropoff: datetime | None
    carrier: int | None
    shared: bool
    extra: float


COLUMNS = (
    *("booking", "booking__reference", "booking__told_pickup", "airport_time"),
    *("booking__airport_time", "booking__changed_at", "pickup__time", "dropoff__time"),
    *("pickup__drive__carrier", "shared", "extra_minutes"),
)


def _make(plan: Plan) -> Made:
    instance, now = opened(plan).layout.instance, timezone.now()
    times = recorded.recorded_on(plan.day)
    told = recorded.told_at_pickup(plan.pk, times)
    due = recorded.due_during_trip(plan.pk, times)
    gone = set(since.gone(plan).values_list("booking", flat=True))
    tally, to_come = Tally(), []
    for trip in map(Planned._make, plan.placements.values_list(*COLUMNS)):
        actual = times.get(trip.booking)
        if not actual and (trip.booking in gone or not trip.dropoff):
            continue
        ended = actual and (actual.dropped_off or actual.no_show)
        if not ended and trip.dropoff and trip.dropoff > now:
            to_come.append(trip.dropoff)
        elif not actual:
            tally.add("carriers", trip.carrier, {"trips": 1, "unrecorded": 1})
        elif actual.no_show:
            tally.add("carriers", actual.carrier, {"trips": 1, "no_shows": 1})
        else:
            # A delay counts if it was known during the trip. A rebooking afterwards does not.
            then = due.get(trip.booking, trip.airport_time)
            known = trip.airport_time_now if trip.changed_at <= actual.last else then
            as_told = trip._replace(told=told.get(trip.booking, trip.told))
            _judge(tally, instance, as_told, actual, known)
    return Made(tally, min(to_come, default=None))


def _judge(
    tally: Tally, instance: Instance, trip: Planned, actual: Recorded, due: datetime
) -> None:
    number = instance.number[trip.reference]
    counts: dict[str, float] = {"trips": 1, "partly": not (actual.picked_up and actual.dropped_off)}
    for name, at, against in (
        ("told", actual.picked_up, trip.told),
        ("plan", actual.picked_up, trip.pickup),
        ("airport", actual.dropped_off if instance.to[number] else None, due),
    ):
        if at and against:
            late = (to_minute(at) - to_minute(against)) // MINUTE
            counts |= {name: 1, f"{name}_kept": late <= TOLERANCE_MINUTES}
            tally.add("lateness", bisect_left(CLASSES, late), {name: 1})

    # The instance has the airport time as it was planned, so the trip is moved to match.
    pickup, dropoff = (
        instance.minutes(at - (due - trip.airport_time)) if at else None
        for at in (actual.picked_up, actual.dropped_off)
    )
    promises = _promises(instance, number, trip, pickup, dropoff)
    tally.add("carriers", actual.carrier, counts | promises)
    tally.add("rides", "combined" if trip.shared else "alone", promises)


def _promises(
    instance: Instance, number: int, trip: Planned, pickup: float | None, dropoff: float | None
) -> dict[str, float]:
    found: dict[str, float] = {}
    extra = 0.0
    if pickup is not None and dropoff is not None:
        extra = float(instance.extra(number, pickup, dropoff))
        most = float(instance.allowance[number]) + TOLERANCE_MINUTES + ROUNDING
        found = {
            "extra": 1,
            "extra_kept": extra <= most,
            # Without the planned detour, the same traffic would have left it within the promise.
            "extra_by_sharing": trip.shared and extra - trip.extra <= most < extra,
            "planned_minutes": trip.extra,
            "road_minutes": extra - trip.extra,
        }
    elif instance.spare_as_wait[number]:
        return found
    # The wait takes only the time at the airport.
    at = dropoff if instance.to[number] else pickup
    if at is not None:
        most = max(0, float(instance.wait_limit(number, extra))) + TOLERANCE_MINUTES + ROUNDING
        found |= {"wait": 1, "wait_kept": float(instance.wait(number, at, at)) <= most}
    return found


def _marks(days: Collection[date]) -> dict[date, object]:
    events, changes = recorded.stamps(days), since.changes(days)
    return {day: (events.get(day), changes.get(day)) for day in days}


SERVICE = Part("service", _make, _marks)
