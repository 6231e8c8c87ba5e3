"""Times for stops that were put in order by hand, also where no times keep every rule.

What gives way last comes first: fixed times, a Back party being ready, the taxi's travel time,
flights, the customers' waits, the driver's wait, the length of the drive, hours, fleet counts.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from scheduling.engine.assignment import Yard
from scheduling.engine.instance import Instance
from scheduling.engine.questions.vehicles import free_stretches
from scheduling.engine.timing import best_starts
from scheduling.engine.trace import TracedDrive

Stretch = tuple[float, float]
ALWAYS = (-math.inf, math.inf)


@dataclass
class _Ride:
    """When a ride may start: at all, and within the promised waits."""

    # From its start to the next ride's, or to the end of its last drop-off.
    gap: float = 0
    ready: float = -math.inf
    due: float = math.inf
    earliest: float = -math.inf
    latest: float = math.inf
    fixed: bool = False
    pull: int = 0


def stop_times(
    instance: Instance, shape: TracedDrive, fixed: Mapping[int, float], yard: Yard
) -> list[float]:
    """`shape` is the drive traced with one time for all stops; `fixed` has times by position."""
    offsets, rides = _rides(instance, shape, fixed)
    _make_way_for_flights(rides)
    _stretch(rides, instance.max_driver_wait)
    fleets, fleet = instance.fleets, shape.fleet
    hours = [(opens, closes) for opens, closes in fleets.hours[:, :, fleet].tolist()]
    free = [
        (max(a[0], b[0]), min(a[1], b[1])) for a, b in product(hours, free_stretches(yard, fleet))
    ]
    spare = max(0, instance.max_service - sum(ride.gap for ride in rides))
    idle_costs = bool(fleets.per_minute[fleet] > 0)

    def rank(starts: list[float]) -> tuple[float, float]:
        waits = -sum(ride.pull * start for ride, start in zip(rides, starts, strict=True))
        return round(idle_costs * (starts[-1] - starts[0]), 6), waits

    for most_idle, stretches in product((spare, math.inf), (free, hours, [ALWAYS])):
        least_idle = idle_costs or most_idle == math.inf
        tried = (_starts(instance, shape, rides, s, most_idle, least_idle) for s in stretches)
        if starts := min(filter(None, tried), key=rank, default=None):
            break
    assert starts is not None
    return [starts[stop.ride] + offset for stop, offset in zip(shape.stops, offsets, strict=True)]


def _rides(
    instance: Instance, shape: TracedDrive, fixed: Mapping[int, float]
) -> tuple[list[float], list[_Ride]]:
    """Also the minutes from the start of its ride to each stop."""
    rides = [_Ride() for _ in shape.rides]
    offsets: list[float] = []
    for position, stop in enumerate(shape.stops):
        ride, offset = rides[stop.ride], 0.0
        if position:
            # With no time between two stops, the taxi is late by just what the step takes.
            offset = offsets[-1] - stop.idle
            if shape.stops[position - 1].ride != stop.ride:
                rides[stop.ride - 1].gap, offset = offset, 0.0
        if position in fixed and ride.fixed:
            offset = fixed[position] - ride.ready
        elif position in fixed:
            ride.ready = ride.due = ride.earliest = ride.latest = fixed[position] - offset
            ride.fixed = True
        offsets.append(offset)
    rides[-1].gap = offsets[-1] + shape.stops[-1].leaves - shape.stops[-1].time

    for trip in shape.trips:
        if (ride := rides[shape.stops[trip.pickup].ride]).fixed:
            continue
        ends = trip.booking, offsets[trip.pickup], offsets[trip.dropoff]
        wait = float(instance.wait(*ends))
        limit = max(0, float(instance.wait_limit(trip.booking, instance.extra(*ends))))
        if instance.to[trip.booking]:
            ride.due, ride.earliest = min(ride.due, wait), max(ride.earliest, wait - limit)
            ride.pull += 1
        else:
            ride.ready, ride.latest = max(ride.ready, -wait), min(ride.latest, limit - wait)
            ride.pull -= 1
    return offsets, rides


def _make_way_for_flights(rides: Sequence[_Ride]) -> None:
    """A To ride goes earlier than promised if its own flights, or later ones, need that."""
    deadline = math.inf
    for ride in reversed(rides):
        deadline = max(ride.ready, min(ride.due, deadline - ride.gap))
        ride.earliest = max(ride.ready, min(ride.earliest, deadline))
        ride.latest = max(ride.earliest, min(ride.latest, deadline))


def _stretch(rides: Sequence[_Ride], max_idle: float) -> None:
    """Give way, by no more than is needed, wherever a ride cannot follow the one before."""
    soon, late = rides[0].earliest, rides[0].latest
    for before, ride in pairwise(rides):
        if ride.fixed:
            before.gap = min(before.gap, ride.latest - soon)
        ride.latest = max(ride.latest, soon + before.gap)
        before.gap = max(before.gap, ride.earliest - late - max_idle)
        soon = max(ride.earliest, soon + before.gap)
        late = min(ride.latest, late + before.gap + max_idle)


def _starts(
    instance: Instance,
    shape: TracedDrive,
    rides: Sequence[_Ride],
    within: Stretch,
    most_idle: float,
    least_idle: bool,
) -> list[float] | None:
    """The best starts that keep the drive, from depot to depot, within this stretch."""
    if within[0] > within[1]:
        return None
    out, home = shape.stops[0].time - shape.leaves, shape.returns - shape.stops[-1].leaves
    windows = [[ride.earliest, ride.latest] for ride in rides]
    windows[0][0] = max(windows[0][0], within[0] + out)
    windows[-1][1] = min(windows[-1][1], within[1] - home - rides[-1].gap)
    return best_starts(
        windows,
        [ride.gap for ride in rides[:-1]],
        [ride.pull for ride in rides],
        max_idle=instance.max_driver_wait,
        max_total_idle=most_idle,
        idle_costs=least_idle,
    )
