"""Giving drives to the cheapest carriers that have a vehicle free."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from scheduling.engine.arrays import EPS
from scheduling.engine.drafts import Chain, Draft, Drafter
from scheduling.engine.instance import Instance
from scheduling.engine.occupancy import Occupancy
from scheduling.engine.rides import Rides


class Yard:
    """The vehicles that are still free."""

    def __init__(self, instance: Instance) -> None:
        self._count = instance.fleets.count.tolist()
        self._out = [Occupancy(busy) for busy in instance.fleets.busy]

    def take(self, draft: Draft) -> bool:
        count, out = self._count[draft.fleet], self._out[draft.fleet]
        if count == np.inf:
            return True
        if out.peak(draft.leaves, draft.returns) >= count:
            return False
        out.add(draft.leaves, draft.returns)
        return True


def first_come(instance: Instance, rides: Rides, chains: Sequence[Chain]) -> list[Draft]:
    """Quickly, drive by drive. A drive that gets no vehicle is tried again in parts.

    The first rows of `rides` are the solo rides, in the bookings' order.
    """
    yard = Yard(instance)
    drafts = []
    fitting = instance.fleets.fit(instance.passengers[:, None], instance.luggage[:, None]).sum(
        axis=1
    )
    while chains:
        drafter = Drafter(instance, rides, chains)
        choice = np.isfinite(drafter.costs).sum(axis=1)
        starts = rides.earliest[[chain[0] for chain in chains]]
        left: list[Chain] = []
        # Parties and then drives that fit few vehicles go first, before others take those.
        need = [min(fitting[b] for ride in chain for b in rides.members(ride)) for chain in chains]
        for number in np.lexsort((starts, choice, need)).tolist():
            draft = next(filter(yard.take, options(drafter, number)), None)
            if draft:
                drafts.append(draft)
            else:
                left += _parts(rides, chains[number])
        chains = left
    return drafts


def options(drafter: Drafter, number: int) -> Iterator[Draft]:
    """The ways to drive a chain, best first. Customers wait only for a vehicle that is scarce."""
    for fleet in drafter.able(number):
        draft = drafter.draft(number, fleet)
        yield draft
        if drafter.instance.fleets.count[fleet] < np.inf:
            yield from (draft.shifted(by) for by in draft.leeway if EPS < abs(by) < 24 * 60)


def counts_matter(instance: Instance, rides: Rides, chains: Sequence[Chain]) -> bool:
    """Whether the fleets are too small for each drive to go to its cheapest carrier."""
    if (instance.fleets.count == np.inf).all():
        return False
    yard, drafter = Yard(instance), Drafter(instance, rides, chains)
    return not all(yard.take(next(options(drafter, number))) for number in range(len(chains)))


def alternatives(instance: Instance, rides: Rides, chains: Sequence[Chain]) -> list[Draft]:
    """Every way to drive these chains, or what is left of them with bookings taken out."""
    smaller = {
        tuple(ride for ride in picked if ride is not None)
        for chain in chains
        for picked in product(*({ride, *rides.members(ride), None} for ride in chain))
    }
    drafter = Drafter(instance, rides, sorted(smaller - {()}))
    return [draft for number in range(len(drafter.chains)) for draft in options(drafter, number)]


def _parts(rides: Rides, chain: Chain) -> list[Chain]:
    pieces = list(chain) if len(chain) > 1 else rides.members(chain[0])
    return [(ride,) for ride in pieces] if len(pieces) > 1 else []
