"""Which ride can be followed by which, and what that saves."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from scheduling.engine.arrays import EPS, Floats, Ints, Table, overlaps
from scheduling.engine.drafts import chain_work
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides


@dataclass(frozen=True)
class Matches(Table):
    # The To ride and the Back ride.
    pairs: Ints
    saving: Floats
    # The least wait that customers must take on for it.
    bother: Floats


def close_in_time(instance: Instance, rides: Rides, among: Ints) -> Iterator[tuple[Ints, Ints]]:
    """To rides with the Back rides that the driver can reach without waiting too long."""
    to, back = among[rides.to[among]], among[~rides.to[among]]
    for here, there in product(np.unique(rides.last[to]), np.unique(rides.first[back])):
        ones, others = to[rides.last[to] == here], back[rides.first[back] == there]
        busy = rides.minutes[ones] + instance.roads.legs(here, there)[1]
        idle = np.minimum(instance.max_driver_wait, instance.max_service - busy)
        for i, j in overlaps(
            rides.earliest[ones] + busy,
            rides.latest[ones] + busy + idle,
            rides.earliest[others],
            rides.latest[others],
        ):
            yield ones[i], others[j]


def saving_matches(instance: Instance, rides: Rides, pairs: Iterator[tuple[Ints, Ints]]) -> Matches:
    """Those of these pairs that make a valid drive, cheaper than a drive for each."""
    found = [Matches(np.empty((0, 2), dtype=np.int64), np.empty(0), np.empty(0))]
    alone = instance.fleets.cheapest(rides)
    for to, back in pairs if instance.max_rides_per_drive > 1 else ():
        chains = np.column_stack([to, back])
        work, valid = chain_work(instance, rides, chains)
        saving = alone[to] + alone[back] - instance.fleets.cheapest(work)
        wanted = rides.earliest[back] - rides.latest[to]
        bother = np.abs(work.minutes - rides.minutes[back] - wanted)
        found.append(Matches(chains, saving, bother).take(valid & (saving > EPS)))
    return Matches.join(found)
