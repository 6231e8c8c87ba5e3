"""A scenario's bookings: their class, their promise, their number and their airport times."""

from collections.abc import Sequence
from random import Random
from zoneinfo import ZoneInfo

from bookings.airport_time import airport_time
from bookings.models import AirportTimeRules
from bookings.promises import ECONOMIC
from scheduling.insight.scenario.changes import COMFORT, PROMISE_KEYS, Changes
from scheduling.insight.scenario.records import Snapshot, Trip
from scheduling.insight.scenario.resampling import resampled
from scheduling.plans.limits import with_offset


def trips_for(snapshot: Snapshot, changes: Changes) -> Sequence[Trip]:
    trips: Sequence[Trip] = snapshot.trips
    zone = ZoneInfo(snapshot.zone)
    share = changes.economic_percent
    if changes.has("economic_percent") and share != snapshot.live.economic_percent:
        trips = _with_share(trips, share, changes.seed)
    if changes.has("preset", *PROMISE_KEYS):
        trips = [_in_class(t, economic=True) if t.standard and t.economic else t for t in trips]
    trips = resampled(trips, changes.demand, changes.seed, zone)
    if changes.has("slot_minutes"):
        slot = {"slot_minutes": changes.slot_minutes}
        rules = AirportTimeRules(**snapshot.airport_time_rules | slot)
        trips = [_retimed(trip, rules, zone) for trip in trips]
    return trips


def _with_share(trips: Sequence[Trip], percent: float, seed: int) -> list[Trip]:
    """All stand in one queue, the Economic ones first, and the share says where it is cut."""
    random = Random(f"share {seed}")
    place = [(not trip.economic) + random.random() for trip in trips]
    own = [(trip, at) for trip, at in zip(trips, place, strict=True) if not trip.optional]
    queue = sorted(at for trip, at in own if trip.standard)
    wanted = round(len(own) * percent / 100) - sum(t.economic and not t.standard for t, _ in own)
    cut = 0 if wanted <= 0 else queue[wanted] if wanted < len(queue) else 2
    return [
        _in_class(trip, economic=at < cut)
        if trip.standard and trip.economic != (at < cut)
        else trip
        for trip, at in zip(trips, place, strict=True)
    ]


def _in_class(trip: Trip, *, economic: bool) -> Trip:
    booking = trip.booking.model_copy(update={"promise": ECONOMIC if economic else COMFORT})
    return trip.model_copy(update={"booking": booking, "economic": economic})


def _retimed(trip: Trip, rules: AirportTimeRules, zone: ZoneInfo) -> Trip:
    if trip.flight_time is None:
        return trip
    time = airport_time(
        trip.booking.direction,
        rules=rules,
        zone=zone,
        flight_time=trip.flight_time,
        intercontinental=trip.intercontinental,
    )
    booking = trip.booking.model_copy(update={"time": with_offset(time, zone)})
    later = (time - trip.booking.time).total_seconds() / 60
    added = -later if booking.direction == "to" else later
    return trip.model_copy(update={"booking": booking, "slot_minutes_added": added})
