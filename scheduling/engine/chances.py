"""How many combinations and matches a plan had to choose from.

A pair counts if it saves on its own, or if the plan has it: a ride of three, a long drive or a
scarce vehicle can make a pair worth while that would not be alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations as two_of
from itertools import pairwise

import numpy as np

from scheduling.engine import combinations, matches
from scheduling.engine.arrays import Ints
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides, solo_rides, within_promises
from scheduling.engine.savings import ride_stops
from scheduling.engine.succession import arcs_between
from scheduling.engine.trace import TracedDrive

# A large day takes seconds, so this is called all along.
Tick = Callable[[], object]
PAIRS_AT_ONCE = 50_000


def possible_combinations(
    instance: Instance, drives: Sequence[TracedDrive], tick: Tick
) -> tuple[int, int]:
    """Pairs of To bookings, and pairs of Back bookings."""
    alone = instance.fleets.cheapest(solo_rides(instance))
    chosen = [pair for drive in drives for ride in drive.rides for pair in two_of(ride, 2)]
    found = [np.array(chosen, dtype=np.int64).reshape(-1, 2)]
    close = _ticking(combinations.close_in_time(instance, np.isfinite(alone)), tick)
    found.append(combinations.saving_pairs(instance, alone, close)[0].pickups)
    firsts = _firsts(np.sort(np.vstack(found), axis=1), len(instance))
    return int(instance.to[firsts].sum()), int((~instance.to[firsts]).sum())


def possible_matches(
    instance: Instance, drives: Sequence[TracedDrive], tick: Tick, *, any_direction: bool
) -> int:
    """Pairs of the plan's own rides: To-then-Back, unless `any_direction`."""
    if not drives:
        return 0
    rides = _as_table(instance, drives)
    close: Iterator[tuple[Ints, Ints]]
    if any_direction:
        arcs = arcs_between(instance, rides)
        cuts = range(PAIRS_AT_ONCE, len(arcs), PAIRS_AT_ONCE)
        close = zip(np.split(arcs.source, cuts), np.split(arcs.target, cuts), strict=True)
    else:
        close = matches.close_in_time(instance, rides, np.arange(len(rides)))
    saving = matches.saving_matches(instance, rides, _ticking(close, tick)).pairs
    # A ride goes by its first booking.
    chosen = [(a[0], b[0]) for drive in drives for a, b in pairwise(drive.rides)]
    pairs = np.vstack([rides.pickups[saving, 0], np.array(chosen, dtype=np.int64).reshape(-1, 2)])
    return len(_firsts(pairs[pairs[:, 0] != pairs[:, 1]], len(instance)))


def _firsts(pairs: Ints, count: int) -> Ints:
    """The first member of each distinct pair."""
    return np.unique(pairs[:, 0] * count + pairs[:, 1]) // max(count, 1)


def _ticking(pairs: Iterator[tuple[Ints, Ints]], tick: Tick) -> Iterator[tuple[Ints, Ints]]:
    for ones, others in pairs:
        tick()
        if len(ones):
            yield ones, others


def _as_table(instance: Instance, drives: Sequence[TracedDrive]) -> Rides:
    """Without any ride in which a planner has waived a promise."""
    by_size = defaultdict(list)
    for stops in ride_stops(drives):
        order = [booking for stop in stops for booking in stop.bookings]
        by_size[len(order)].append(order)
    halves = (np.hsplit(np.array(orders), 2) for orders in by_size.values())
    return Rides.join([within_promises(instance, *both)[0] for both in halves])
