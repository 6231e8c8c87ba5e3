"""Which rides can follow each other in one drive, in any direction."""

from dataclasses import dataclass

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints, Table, overlaps, ranges, stacked
from scheduling.engine.drafts import chain_work
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides


class TooManyError(Exception):
    """There are more arcs or chains than the caller has room or time for."""


@dataclass(frozen=True)
class Arcs(Table):
    source: Ints
    target: Ints
    km: Floats
    minutes: Floats


def arcs_between(instance: Instance, rides: Rides, most: float = np.inf) -> Arcs:
    """In the order of their targets. The rides are those of one slice, not of a whole period."""
    none = np.empty(0, dtype=np.int64)
    found = [Arcs(none, none, np.empty(0), np.empty(0))]
    if instance.max_rides_per_drive < 2 or not len(rides):
        return found[0]
    ends, end_of = np.unique(rides.last, return_inverse=True)
    begins, begin_of = np.unique(rides.first, return_inverse=True)
    km, minutes = instance.roads.legs(ends, begins[:, None])
    soon, late = rides.earliest + rides.minutes, rides.latest + rides.minutes
    reach = minutes.max(axis=1)[begin_of] + instance.max_driver_wait
    reach = np.minimum(reach, instance.max_service - rides.minutes)
    for target, source in overlaps(rides.earliest - reach, rides.latest, soon, late):
        leg = minutes[begin_of[target], end_of[source]]
        idle = rides.earliest[target] - late[source] - leg
        busy = rides.minutes[source] + leg + np.maximum(idle, 0) + rides.minutes[target]
        keep = (
            (soon[source] + leg <= rides.latest[target] + EPS)
            & (idle <= instance.max_driver_wait + EPS)
            & (busy <= instance.max_service + EPS)
        )
        source, target = source[keep], target[keep]
        found.append(Arcs(source, target, km[begin_of[target], end_of[source]], leg[keep]))
        if (most := most - len(source)) < 0:
            raise TooManyError
    return Arcs.join(found)


def share_a_booking(rides: Rides, chains: Ints, ride: Ints) -> Bools:
    ones, others = rides.pickups[chains][..., None], rides.pickups[ride][:, None, None, :]
    return ((ones == others) & (ones >= 0)).any(axis=(1, 2, 3))


def every_chain(instance: Instance, rides: Rides, most: int) -> Ints:
    """All valid chains of these rides, unless they are more than `most`."""
    arcs = arcs_between(instance, rides, most)
    arcs = arcs.take(np.argsort(arcs.source, kind="stable"))
    found = [np.arange(len(rides))[:, None]]
    while len(chains := found[-1]):
        longer = [np.empty((0, chains.shape[1] + 1), dtype=np.int64)]
        first, stop = (np.searchsorted(arcs.source, chains[:, -1] + n) for n in (0, 1))
        for rows, positions in ranges(first, stop, most):
            head, ride = chains[rows], arcs.target[positions]
            tried = np.column_stack([head, ride])[~share_a_booking(rides, head, ride)]
            longer.append(tried[chain_work(instance, rides, tried)[1]])
            if sum(map(len, found + longer)) > most:
                raise TooManyError
        found.append(stacked(longer))
    return stacked(found[:-1] or found)
