"""Every carrier's fleets side by side: what fits in them, and what a drive costs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from typing import Any

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints, Table
from scheduling.engine.occupancy import Occupancy
from scheduling.engine.problem import Carrier, Fleet, Problem
from scheduling.engine.roads import Roads

# Picks fleets as an index picks from an array. The default is all of them, on the last axis.
Which = Ints | int | slice
ALL = slice(None)
Clock = Callable[[datetime], float]
# Start, end and number of vehicles.
Limits = list[tuple[float, float, int]]
# The count of a fleet that is limited in some hours only: more than any problem can use.
PLENTY = 1_000_000


@dataclass(frozen=True)
class Work(Table):
    """Rides or drives without their depot legs, one a row: all that their cost depends on."""

    first: Ints
    last: Ints
    km: Floats
    minutes: Floats
    seats: Ints
    luggage: Ints
    # When the first pick-up may be.
    earliest: Floats
    latest: Floats
    # The price of changes from the previous plan, and infinity against a pinned carrier. There
    # is a column for each fleet, or one for all.
    surcharge: Floats


class Fleets:
    """One column for each fleet, smallest vehicle first, so that it wins a tie."""

    def __init__(self, problem: Problem, roads: Roads, clock: Clock) -> None:
        types = {vehicle.name: vehicle for vehicle in problem.vehicle_types}
        rows = sorted(
            ((c, f, types[f.vehicle]) for c in problem.carriers for f in c.fleet),
            key=lambda row: (row[2].seats, row[2].luggage, row[0].name, row[2].name),
        )
        self.names = [(carrier.name, fleet.vehicle) for carrier, fleet, _ in rows]
        self.number = {name: number for number, name in enumerate(self.names)}
        self.depot = np.array([roads.number[c.lat, c.lon] for c, _, _ in rows], dtype=np.int64)
        self.seats = np.array([vehicle.seats for _, _, vehicle in rows], dtype=np.int64)
        self.luggage = np.array([vehicle.luggage for _, _, vehicle in rows], dtype=np.int64)
        fleets = [fleet for _, fleet, _ in rows]
        self.count = np.array([_count(fleet) for fleet in fleets], dtype=float)
        self.busy = [sorted((clock(s.start), clock(s.end)) for s in f.busy) for f in fleets]
        self.limits = [_limits(fleet, clock) for fleet in fleets]
        self.per_km = np.array([fleet.cost_per_km for fleet in fleets], dtype=float)
        self.per_minute = np.array([fleet.cost_per_hour / 60 for fleet in fleets], dtype=float)
        self.per_drive = np.array([fleet.cost_per_drive for fleet in fleets], dtype=float)

        now = clock(problem.now) if problem.now else -np.inf
        self.carrier_hours = [_hours(carrier, now, clock) for carrier, _, _ in rows]
        # The search does better to know that a fleet is closed than to find its vehicles taken.
        hours = list(map(_while_open, self.carrier_hours, self.limits))
        # By stretch, opening or closing, and fleet. A stretch that a fleet lacks never opens.
        self.hours = np.empty((max([1, *map(len, hours)]), 2, len(rows)))
        self.hours[:, 0], self.hours[:, 1] = np.inf, -np.inf
        for fleet, stretches in enumerate(hours):
            self.hours[: len(stretches), :, fleet] = np.reshape(stretches, (-1, 2))
        self.has_hours = (self.hours[0, 0] > -np.inf) | (self.hours[0, 1] < np.inf)

        # The depot legs, by place and fleet.
        places = np.arange(len(roads.places))[:, None]
        self.out_km, self.out_minutes = roads.legs(self.depot, places)
        self.home_km, self.home_minutes = roads.legs(places, self.depot)

    def __len__(self) -> int:
        return len(self.names)

    def taken(self, fleet: int) -> Occupancy:
        """How many of its count are not there for this problem, over time."""
        taken = Occupancy(self.busy[fleet])
        for start, end, left in self.limits[fleet]:
            taken.add(start, end, int(self.count[fleet]) - left)
        return taken

    def fit(self, seats: Any, luggage: Any, which: Which = ALL) -> Bools:
        return (seats <= self.seats[which]) & (luggage <= self.luggage[which])

    def running_cost(self, km: Any, minutes: Any, which: Which = ALL) -> Floats:
        return km * self.per_km[which] + minutes * self.per_minute[which]

    def cost(self, km: Any, minutes: Any, which: Which = ALL) -> Floats:
        """Of a whole drive, from depot to depot."""
        return self.running_cost(km, minutes, which) + self.per_drive[which]

    def _from_the_depots(self, work: Work) -> tuple[Floats, Floats]:
        km = self.out_km[work.first] + work.km[:, None] + self.home_km[work.last]
        out, home = self.out_minutes[work.first], self.home_minutes[work.last]
        return km, out + work.minutes[:, None] + home

    def plain_costs(self, work: Work) -> Floats:
        """By row of `work` and fleet, as if every fleet had a vehicle free at all hours."""
        fits = self.fit(work.seats[:, None], work.luggage[:, None])
        return np.where(fits, self.cost(*self._from_the_depots(work)), np.inf)

    def costs(self, work: Work) -> Floats:
        """By row of `work` and fleet, with the surcharge; infinite where the fleet cannot do it."""
        km, minutes = self._from_the_depots(work)
        able = self.fit(work.seats[:, None], work.luggage[:, None]) & (self.count > 0)
        if self.has_hours.any():
            out = self.out_minutes[work.first]
            able &= self.in_hours(work.earliest[:, None] - out, work.latest[:, None] - out, minutes)
        return np.where(able, self.cost(km, minutes) + work.surcharge, np.inf)

    def cheapest(self, work: Work) -> Floats:
        return self.costs(work).min(axis=1, initial=np.inf)

    def departures(
        self, earliest: Any, latest: Any, minutes: Any, which: Which = ALL
    ) -> Iterator[tuple[Floats, Floats]]:
        """For each stretch of available hours, what it leaves of a window to leave the depot in."""
        for opens, closes in self.hours:
            yield np.maximum(earliest, opens[which]), np.minimum(latest, closes[which] - minutes)

    def in_hours(self, earliest: Any, latest: Any, minutes: Any, which: Which = ALL) -> Bools:
        windows = self.departures(earliest, latest, minutes, which)
        return reduce(np.logical_or, (low <= high + EPS for low, high in windows))

    def nearest_km(self, first: Ints, last: Ints, seats: Ints, luggage: Ints) -> Floats:
        """Both depot legs, for the nearest carrier able to carry each load."""
        return self.depot_km(first, last, seats, luggage).min(axis=1, initial=np.inf)

    def depot_km(self, first: Ints, last: Ints, seats: Ints, luggage: Ints) -> Floats:
        """Both depot legs, by load and fleet; infinite where it does not fit."""
        km = self.out_km[first] + self.home_km[last]
        return np.where(self.fit(seats[:, None], luggage[:, None]), km, np.inf)


def _count(fleet: Fleet) -> float:
    if fleet.count is None:
        return PLENTY if fleet.limits else np.inf
    return fleet.count


def _limits(fleet: Fleet, clock: Clock) -> Limits:
    limits = ((clock(limit.start), clock(limit.end), limit.count) for limit in fleet.limits)
    return sorted(limit for limit in limits if limit[0] < limit[1] and limit[2] < _count(fleet))


def _while_open(hours: list[list[float]], limits: Limits) -> list[list[float]]:
    for start, end, left in limits:
        if not left:
            parts = (([a, min(b, start)], [max(a, end), b]) for a, b in hours)
            hours = [part for both in parts for part in both if part[0] < part[1]]
    return hours


def _hours(carrier: Carrier, now: float, clock: Clock) -> list[list[float]]:
    """The carrier's available hours from now on, with stretches that touch made one."""
    if carrier.available is None:
        return [[now, np.inf]]
    merged: list[list[float]] = []
    for start, end in sorted((clock(span.start), clock(span.end)) for span in carrier.available):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        else:
            merged.append([max(start, now), end])
    return merged
