"""Every valid ride, of any size, grown one booking at a time.

A seed is a stop order that could still become a valid ride. The next booking joins at the end of
its airport stops and anywhere among its homes. Taking that booking out again moves no airport
stop, and on optimistic roads lengthens nobody's trip, so each valid ride comes from a seed.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints, Table, best_of_each, ranges
from scheduling.engine.combinations import airport_windows, close_in_time
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides, course, valid_rides

# Past this many seeds of one size, each booking keeps only its most promising ones.
MOST_SEEDS = 150_000


@dataclass(frozen=True)
class Seeds(Table):
    # The bookings in the order of their airport stops, and in the order of their homes.
    airports: Ints
    homes: Ints
    # Kilometres with passengers aboard, less their direct ones: lower is more promising.
    detour: Floats


def all_rides(instance: Instance, most_seeds: int = MOST_SEEDS) -> tuple[Rides, bool]:
    """The rides that some fleet can drive, and whether that is all of them."""
    growth = _Growth(instance, most_seeds, within_units=False)
    return growth.rides(), growth.complete


def unit_rides(instance: Instance) -> Rides:
    """For each unit, its cheapest ride with nobody else in it, if it has one."""
    rides = _Growth(instance, MOST_SEEDS, within_units=True).rides()
    cost = instance.fleets.cheapest(rides).round(7)
    return rides.take(best_of_each(instance.pins.unit[rides.pickups[:, 0]], cost, rides.bother))


class _Growth:
    def __init__(self, instance: Instance, most_seeds: int, *, within_units: bool) -> None:
        self.instance, self.most_seeds, self.within_units = instance, most_seeds, within_units
        self.roads = instance.optimistic_roads()
        self.opens, self.closes = airport_windows(instance)
        self.complete = True

    def rides(self) -> Rides:
        instance = self.instance
        alone = np.arange(len(instance))[:, None]
        found = [self._drivable(valid_rides(instance, alone, alone))]
        seeds = self._gather(self._pairs())
        # Who can be next after each booking, as far as the two of them are concerned.
        follows = np.unique(seeds.airports[:, 0] * len(instance) + seeds.airports[:, 1])
        while len(seeds):
            found.append(
                self._drivable(valid_rides(instance, *self._orders(self._distinct(seeds))))
            )
            if seeds.homes.shape[1] >= instance.max_bookings_per_ride:
                break
            seeds = self._gather(self._grown(seeds, follows))
        return Rides.join(found)

    def _drivable(self, rides: Rides) -> Rides:
        tried = rides
        if self.roads is not self.instance.roads and not self.within_units:
            # Where a detour can be faster, a ride out of a depot's reach may yet follow another.
            always = np.full(len(rides), np.inf)
            tried = replace(rides, earliest=-always, latest=always)
        return rides.take(np.isfinite(self.instance.fleets.cheapest(tried)))

    def _pairs(self) -> Iterator[Seeds]:
        pins = self.instance.pins
        among = (pins.unit_size > 1) | (not self.within_units)
        for ones, others in close_in_time(self.instance, among, with_others=True):
            bound = self.within_units | (pins.ride_size[ones] + pins.ride_size[others] > 0)
            keep = ~bound | (pins.unit[ones] == pins.unit[others])
            first = ones[keep, None]
            yield from self._joined(first, first, others[keep])

    def _grown(self, seeds: Seeds, follows: Ints) -> Iterator[Seeds]:
        count = len(self.instance)
        last = seeds.airports[:, -1] * count
        reach = np.searchsorted(follows, last), np.searchsorted(follows, last + count)
        for rows, positions in ranges(*reach):
            yield from self._joined(
                seeds.airports[rows], seeds.homes[rows], follows[positions] % count
            )

    def _joined(self, airports: Ints, homes: Ints, new: Ints) -> Iterator[Seeds]:
        instance = self.instance
        group = np.column_stack([airports, new])
        load = (
            column[group].sum(axis=1)[:, None] for column in (instance.passengers, instance.luggage)
        )
        keep = instance.fleets.fit(*load).any(axis=1) & (airports != new[:, None]).all(axis=1)
        keep[keep] = ~instance.pins.apart(group[keep]) & self._on_time(group[keep])
        group, homes, new = group[keep], homes[keep], new[keep]
        for position in range(group.shape[1]):
            seeds = Seeds(group, np.insert(homes, position, new, axis=1), np.zeros(len(group)))
            pickups, dropoffs = self._orders(seeds)
            way = course(instance, pickups, dropoffs, self.roads)
            extra = instance.extra(pickups, way.gets_in, way.gets_out)
            seeds.detour[:] = way.km - instance.direct_km[group].sum(axis=1)
            yield seeds.take((extra <= instance.allowance[pickups] + EPS).all(axis=1))

    def _on_time(self, airports: Ints) -> Bools:
        """Whether the airport stops can be made in this order.

        A pair may be the tail of a larger ride, and `close_in_time` has allowed for that.
        """
        if airports.shape[1] == 2:
            return np.ones(len(airports), dtype=bool)
        instance = self.instance
        places = instance.airport[airports]
        steps = (
            instance.handling[airports[:, :-1]]
            + instance.roads.legs(places[:, :-1], places[:, 1:])[1]
        )
        offsets = np.zeros(airports.shape)
        offsets[:, 1:] = np.cumsum(steps, axis=1) * (places[:, 1:] != places[:, :-1])
        offsets = np.maximum.accumulate(offsets, axis=1)
        earliest = (self.opens[airports] - offsets).max(axis=1)
        return earliest <= (self.closes[airports] - offsets).min(axis=1) + EPS

    def _orders(self, seeds: Seeds) -> tuple[Ints, Ints]:
        to = self.instance.to[seeds.homes]
        return np.where(to, seeds.homes, seeds.airports), np.where(to, seeds.airports, seeds.homes)

    def _distinct(self, seeds: Seeds) -> Seeds:
        """Bookings that share a stop have no order, so one of their orders is enough."""
        homes = self.instance.home[seeds.homes]
        swapped = (homes[:, 1:] == homes[:, :-1]) & (seeds.homes[:, 1:] < seeds.homes[:, :-1])
        return seeds.take(~swapped.any(axis=1))

    def _gather(self, parts: Iterator[Seeds]) -> Seeds:
        nobody = np.empty((0, 2), dtype=np.int64)
        kept = [Seeds(nobody, nobody, np.empty(0))]
        for part in parts:
            kept.append(part)
            if sum(map(len, kept)) > 2 * self.most_seeds:
                kept = [self._thinned(Seeds.join(kept))]
        return self._thinned(Seeds.join(kept))

    def _thinned(self, seeds: Seeds) -> Seeds:
        if len(seeds) <= self.most_seeds:
            return seeds
        self.complete = False
        size = seeds.homes.shape[1]
        most = max(3, self.most_seeds // len(np.unique(seeds.homes)))
        best = best_of_each(seeds.homes.ravel(), np.repeat(seeds.detour, size), most=most)
        return seeds.take(np.unique(best // size))
