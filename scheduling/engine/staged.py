"""The methods that combine first and match afterwards: `two-stage` and `greedy`."""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduling.engine import combinations, matches
from scheduling.engine.arrays import Floats, Ints, ranges
from scheduling.engine.assignment import alternatives, counts_matter, first_come
from scheduling.engine.drafts import Chain, Draft
from scheduling.engine.instance import Instance
from scheduling.engine.pairing import best_pairs
from scheduling.engine.plan import Plan
from scheduling.engine.rides import Rides, solo_rides
from scheduling.engine.selection import select
from scheduling.engine.watch import Watch
from scheduling.engine.writeup import write_up

# How far down the list `greedy` looks.
NEIGHBOURS = 5


def two_stage(instance: Instance, watch: Watch) -> Plan:
    return write_up(instance, "two-stage", *two_stage_drafts(instance, watch))


def two_stage_drafts(instance: Instance, watch: Watch) -> tuple[Rides, list[Draft]]:
    watch.step(10, "Combining bookings")
    solos = solo_rides(instance)
    alone = instance.fleets.cheapest(solos)
    pairs, saving = combinations.saving_pairs(instance, alone, combinations.close_in_time(instance))
    rides, used = _combine(
        solos, alone, pairs.take(best_pairs(pairs.pickups, saving, pairs.bother))
    )

    def offer(chains: Sequence[Chain]) -> None:
        watch.offer(
            lambda: write_up(instance, "two-stage", rides, first_come(instance, rides, chains))
        )

    offer([(ride,) for ride in used.tolist()])
    watch.step(50, "Matching rides")
    found = matches.saving_matches(instance, rides, matches.close_in_time(instance, rides, used))
    chains = _match(used, found.pairs[best_pairs(found.pairs, found.saving, found.bother)])

    watch.step(75, "Choosing carriers")
    drafts = first_come(instance, rides, chains)
    if counts_matter(instance, rides, chains):
        watch.offer(lambda: write_up(instance, "two-stage", rides, drafts))
        drafts = select(instance, rides, alternatives(instance, rides, chains), drafts)
    return rides, drafts


def greedy(instance: Instance, watch: Watch) -> Plan:
    watch.step(10, "Combining bookings")
    solos = solo_rides(instance)
    alone = instance.fleets.cheapest(solos)
    pairs, _ = combinations.saving_pairs(instance, alone, _next_in_direction(instance))
    rides, used = _combine(solos, alone, pairs.take(_first_found(np.sort(pairs.pickups, axis=1))))

    watch.step(50, "Matching rides")
    # A ride's place in the list is that of its first booking.
    place = np.where(rides.pickups < 0, len(instance), rides.pickups).min(axis=1)
    used = used[np.argsort(place[used])]
    found = matches.saving_matches(instance, rides, _next_back(instance, rides, used, place)).pairs
    chains = _match(used, found[_first_found(place[found])])
    return write_up(instance, "greedy", rides, first_come(instance, rides, chains))


def _combine(solos: Rides, alone: Floats, chosen: Rides) -> tuple[Rides, Ints]:
    """The table of solo rides and combinations, and those of its rows that are driven."""
    single = np.setdiff1d(np.flatnonzero(np.isfinite(alone)), chosen.pickups)
    return Rides.join([solos, chosen]), np.append(single, len(solos) + np.arange(len(chosen)))


def _match(used: Ints, chosen: Ints) -> list[Chain]:
    return [
        *map(tuple, chosen.tolist()),
        *((ride,) for ride in np.setdiff1d(used, chosen).tolist()),
    ]


def _next_in_direction(instance: Instance) -> Iterator[tuple[Ints, Ints]]:
    for direction in (instance.to, ~instance.to):
        listed = np.flatnonzero(direction & combinations.may_share(instance))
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
