"""The best plan of a list of chains that is known to hold it."""

from dataclasses import dataclass

import numpy as np

from scheduling.engine.arrays import EPS, Ints, ranges
from scheduling.engine.assignment import Yard, options, spans
from scheduling.engine.drafts import Drafts
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides
from scheduling.engine.selection import select
from scheduling.engine.succession import TooManyError

# With more drafts than this, sharing out scarce vehicles exactly takes too long.
MOST_DRAFTS = 3000
MOST_NODES = 1000


@dataclass(frozen=True)
class Outcome:
    drafts: Drafts
    # No plan of these chains that serves as many bookings costs less.
    bound: float = 0
    proven: bool = False


def best_of(instance: Instance, rides: Rides, chains: Ints, known: Drafts) -> Outcome:
    drafts, owners = options(instance, rides, chains)
    # Most often the best plan for unlimited fleets fits the real ones.
    cheapest = drafts.take(np.unique(owners, return_index=True)[1])
    free = select(instance, rides, cheapest, known, counts=False, nodes=MOST_NODES)
    yard = Yard(instance)
    if free.drafts is known or all(yard.take(*span) for span in spans(free.drafts)):
        return Outcome(free.drafts, free.best * float(free.drafts.cost.sum()), free.best)

    outcome = Outcome(known)
    if len(drafts) <= MOST_DRAFTS:
        try:
            drafts, every = _at_every_useful_time(instance, drafts), True
        except TooManyError:
            every = False
        choice = select(instance, rides, drafts, known, nodes=MOST_NODES)
        if choice.best and every:
            return Outcome(choice.drafts, float(choice.drafts.cost.sum()), proven=True)
        outcome = Outcome(choice.drafts)
    as_many = outcome.drafts.rank(rides)[0] == free.drafts.rank(rides)[0]
    return Outcome(outcome.drafts, free.best * as_many * float(free.drafts.cost.sum()))


def _at_every_useful_time(instance: Instance, drafts: Drafts) -> Drafts:
    """Any plan stays valid when each drive leaves as early as it can, or as a vehicle returns."""
    found, yard = [drafts], Yard(instance)
    for fleet in np.flatnonzero(instance.fleets.count < np.inf).tolist():
        own = drafts.take(drafts.fleet == fleet)
        found.append(own.leaving(own.earliest).take(own.leaves > own.earliest + EPS))
        seen = new = np.unique(np.append(own.earliest + own.minutes, yard.ends(fleet)).round(7))
        while len(new):
            reach = np.searchsorted(new, own.earliest + EPS), np.searchsorted(new, own.latest + EPS)
            if sum(map(len, found)) + np.maximum(reach[1] - reach[0], 0).sum() > 3 * MOST_DRAFTS:
                raise TooManyError
            moved = [own.take(rows).leaving(new[at]) for rows, at in ranges(*reach)]
            found += moved
            new = np.setdiff1d(np.concatenate([[], *(d.returns.round(7) for d in moved)]), seen)
            seen = np.union1d(seen, new)
    return Drafts.join(found)
