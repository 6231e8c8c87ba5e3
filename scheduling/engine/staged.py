"""The methods that combine first and match afterwards: `two-stage` and `greedy`."""

from collections.abc import Iterator

import numpy as np

from scheduling.engine import combinations, matches
from scheduling.engine.arrays import Floats, Ints, ranges, stacked
from scheduling.engine.assignment import alternatives, first_come
from scheduling.engine.drafts import chain_work
from scheduling.engine.english import english
from scheduling.engine.growth import unit_rides
from scheduling.engine.instance import Instance
from scheduling.engine.pairing import best_pairs
from scheduling.engine.plan import Drive
from scheduling.engine.rides import Rides
from scheduling.engine.selection import select
from scheduling.engine.watch import Result, Watch
from scheduling.engine.writeup import write_up

# How far down the list `greedy` looks.
NEIGHBOURS = 5
# How near to its optimum the sharing out of scarce vehicles must come.
GAP_IN_CARRIERS = 0.002


def two_stage(instance: Instance, watch: Watch) -> list[Drive]:
    watch.step(10, english("Combining bookings"))
    units, alone = _units(instance)
    close = combinations.close_in_time(instance, np.isfinite(alone))
    pairs, saving = combinations.saving_pairs(instance, alone, close)
    rides, used = _combine(units, pairs.take(best_pairs(pairs.pickups, saving, pairs.bother)))
    watch.offer(lambda: Result(_driven(instance, rides, used[:, None], len(units))))

    watch.step(50, english("Matching rides"))
    found = matches.saving_matches(instance, rides, matches.close_in_time(instance, rides, used))
    chains = _match(used, found.pairs[best_pairs(found.pairs, found.saving, found.bother)])

    watch.step(75, english("Choosing carriers"))
    drafts = first_come(instance, rides, chains, len(units))
    ideal = instance.fleets.cheapest(chain_work(instance, rides, chains)[0])
    if len(drafts) != len(chains) or abs(drafts.cost.sum() - ideal.sum()) > 1e-4:
        watch.offer(lambda: Result(write_up(instance, rides, drafts)))
        others = alternatives(instance, rides, chains, len(units))
        drafts = select(instance, rides, others, drafts, gap=GAP_IN_CARRIERS).drafts
    return write_up(instance, rides, drafts)


def greedy(instance: Instance, watch: Watch) -> list[Drive]:
    watch.step(10, english("Combining bookings"))
    units, alone = _units(instance)
    pairs, _ = combinations.saving_pairs(instance, alone, _next_in_direction(instance, alone))
    rides, used = _combine(units, pairs.take(_first_found(np.sort(pairs.pickups, axis=1))))

    watch.step(50, english("Matching rides"))
    # A ride's place in the list is that of its first booking.
    place = np.where(rides.pickups < 0, len(instance), rides.pickups).min(axis=1)
    used = used[np.argsort(place[used])]
    found = matches.saving_matches(instance, rides, _next_back(instance, rides, used, place)).pairs
    return _driven(instance, rides, _match(used, found[_first_found(place[found])]), len(units))


def _units(instance: Instance) -> tuple[Rides, Floats]:
    """The units' rides, and the cost alone of each booking that is free to be paired."""
    units = unit_rides(instance)
    alone = np.full(len(instance), np.inf)
    alone[units.pickups[:, 0]] = instance.fleets.cheapest(units)
    return units, np.where(instance.pins.free, alone, np.inf)


def _combine(units: Rides, chosen: Rides) -> tuple[Rides, Ints]:
    """The table of the units' rides and the combinations, and those of its rows that are driven."""
    single = np.flatnonzero(~np.isin(units.pickups[:, 0], chosen.pickups))
    return Rides.join([units, chosen]), np.append(single, len(units) + np.arange(len(chosen)))


def _match(used: Ints, chosen: Ints) -> Ints:
    return stacked([chosen, np.setdiff1d(used, chosen)[:, None]])


def _driven(instance: Instance, rides: Rides, chains: Ints, units: int) -> list[Drive]:
    return write_up(instance, rides, first_come(instance, rides, chains, units))


def _next_in_direction(instance: Instance, alone: Floats) -> Iterator[tuple[Ints, Ints]]:
    for direction in (instance.to, ~instance.to):
        listed = np.flatnonzero(direction & combinations.may_share(instance) & np.isfinite(alone))
        after = np.arange(1, len(listed) + 1)
        for ones, others in ranges(after, np.minimum(after + NEIGHBOURS, len(listed))):
            yield listed[ones], listed[others]
            yield listed[others], listed[ones]


def _next_back(
    instance: Instance, rides: Rides, used: Ints, place: Ints
) -> Iterator[tuple[Ints, Ints]]:
    to, back = used[rides.to[used]], used[~rides.to[used]]
    due = instance.airport_time[place]
    after = np.searchsorted(due[back], due[to])
    for ones, others in ranges(after, np.minimum(after + NEIGHBOURS, len(back))):
        yield to[ones], back[others]


def _first_found(pairs: Ints) -> Ints:
    """Go down the list and take each pair of which both are still free."""
    taken: set[int] = set()
    chosen = []
    for row in np.lexsort(pairs.T[::-1]).tolist():
        if taken.isdisjoint(pair := pairs[row].tolist()):
            taken.update(pair)
            chosen.append(row)
    return np.array(chosen, dtype=np.int64)
