"""Drives while they are being decided: a chain of rides, a fleet, and a time to leave.

A chain is a row of ride numbers in driving order. A draft takes as few minutes as its chain can,
because a longer drive is never cheaper and never frees a vehicle sooner.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints, Table, first_of_each
from scheduling.engine.chaining import follow
from scheduling.engine.fleets import Work
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides


@dataclass(frozen=True)
class Drafts(Table):
    chains: Ints
    fleet: Ints
    # With the surcharge.
    cost: Floats
    # From depot to depot.
    leaves: Floats
    minutes: Floats
    # When it could leave instead.
    earliest: Floats
    latest: Floats

    @property
    def returns(self) -> Floats:
        return self.leaves + self.minutes

    def served(self, rides: Rides) -> tuple[Ints, Ints]:
        """Each draft's row with each of its bookings, in the order of the rows."""
        rows, positions = np.nonzero(self.chains >= 0)
        bookings = rides.pickups[self.chains[rows, positions]]
        real = bookings >= 0
        return np.repeat(rows, real.sum(axis=1)), bookings[real]

    def within(self, rides: Rides, open_: Bools) -> Bools:
        """Which drafts have none but open bookings."""
        rows, bookings = self.served(rides)
        return np.bincount(rows, ~open_[bookings], len(self)) == 0

    def rank(self, rides: Rides) -> tuple[int, float]:
        """Lower is better: the fewest unplanned bookings, then the lowest cost."""
        return -len(self.served(rides)[0]), round(float(self.cost.sum()), 6)

    def leaving(self, times: Floats) -> Self:
        return replace(self, leaves=times)

    def distinct(self) -> Self:
        return self.take(first_of_each(self.chains, self.fleet, self.leaves.round(6)))


def chain_work(instance: Instance, rides: Rides, chains: Ints) -> tuple[Work, Bools]:
    """What each chain asks of a vehicle, and whether it is a valid drive."""
    head = chains[:, 0]
    last, km, surcharge = head.copy(), rides.km[head], rides.surcharge[head]
    seats, luggage = rides.seats[head], rides.luggage[head]
    soon, late, unhurried = rides.earliest[head], rides.latest[head], rides.latest[head]
    elapsed, valid = np.zeros(len(head)), np.ones(len(head), dtype=bool)
    for position in range(1, chains.shape[1]):
        at = np.flatnonzero(chains[:, position] >= 0)
        before, ride = last[at], chains[at, position]
        leg_km, leg_minutes = instance.roads.legs(rides.last[before], rides.first[ride])
        step = rides.minutes[before] + leg_minutes
        window = rides.earliest[ride], rides.latest[ride]
        soon[at], late[at], unhurried[at], idle = follow(
            soon[at], late[at], unhurried[at], step, *window, instance.max_driver_wait
        )
        elapsed[at] += step + idle
        valid[at] &= (
            (soon[at] <= late[at] + EPS)
            & (elapsed[at] + rides.minutes[ride] <= instance.max_service + EPS)
            & (position < instance.max_rides_per_drive)
        )
        last[at] = ride
        km[at] += leg_km + rides.km[ride]
        surcharge[at] += rides.surcharge[ride]
        seats[at] = np.maximum(seats[at], rides.seats[ride])
        luggage[at] = np.maximum(luggage[at], rides.luggage[ride])
    work = Work(
        first=rides.first[head],
        last=rides.last[last],
        km=km,
        minutes=elapsed + rides.minutes[last],
        seats=seats,
        luggage=luggage,
        earliest=np.minimum(soon, unhurried) - elapsed,
        latest=unhurried - elapsed,
        surcharge=surcharge,
    )
    return work, valid


def draft(
    instance: Instance, rides: Rides, chains: Ints, fleet: Ints | None = None
) -> tuple[Drafts, Ints]:
    """The valid drafts of these chains, on the given fleets or on all, and the chain of each.

    They come in the order of the chains, cheapest first, leaving when most customers would like.
    """
    fleets = instance.fleets
    work, valid = chain_work(instance, rides, chains)
    costs = fleets.costs(work)
    able = np.isfinite(costs) & valid[:, None]
    if fleet is not None:
        able &= np.arange(len(fleets)) == fleet[:, None]
    rows, which = np.nonzero(able)
    out = fleets.out_minutes[work.first[rows], which]
    minutes = out + work.minutes[rows] + fleets.home_minutes[work.last[rows], which]
    windows = fleets.departures(work.earliest[rows] - out, work.latest[rows] - out, minutes, which)
    low, high = (np.column_stack(side) for side in zip(*windows, strict=True))
    option, stretch = np.nonzero(low <= high + EPS)
    rows, which, low, high = (
        rows[option],
        which[option],
        low[option, stretch],
        high[option, stretch],
    )
    rather_late = pulls(rides, chains).sum(axis=1)[rows] > 0
    found = Drafts(
        chains=chains[rows],
        fleet=which,
        cost=costs[rows, which],
        leaves=np.where(rather_late, high, low),
        minutes=minutes[option],
        earliest=low,
        latest=high,
    )
    order = np.lexsort((np.where(rather_late, -high, low), which, found.cost.round(7), rows))
    return found.take(order), rows[order]


def pulls(rides: Rides, chains: Ints) -> Ints:
    """How many customers wait a minute less if each ride starts a minute later."""
    sizes = (rides.pickups[chains] >= 0).sum(axis=-1)
    return np.where(rides.to[chains], sizes, -sizes) * (chains >= 0)
