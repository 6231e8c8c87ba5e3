"""Every carrier's fleets side by side: what fits in them, and what a drive costs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from scheduling.engine.arrays import Bools, Floats, Ints
from scheduling.engine.problem import Problem
from scheduling.engine.roads import Roads

# Picks fleets as an index picks from an array. The default is all of them, on the last axis.
Which = Ints | int | slice
ALL = slice(None)


@dataclass(frozen=True)
class Work:
    """Rides or drives without their depot legs, one a row: all that their cost depends on."""

    first: Ints
    last: Ints
    km: Floats
    minutes: Floats
    seats: Ints
    luggage: Ints


class Fleets:
    """One column for each fleet, smallest vehicle first, so that it wins a tie."""

    def __init__(self, problem: Problem, roads: Roads, clock: Callable[[datetime], float]) -> None:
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
        self.count = np.array([np.inf if f.count is None else f.count for f in fleets], dtype=float)
        self.busy = [sorted((clock(s.start), clock(s.end)) for s in f.busy) for f in fleets]
        self.per_km = np.array([fleet.cost_per_km for fleet in fleets], dtype=float)
        self.per_minute = np.array([fleet.cost_per_hour / 60 for fleet in fleets], dtype=float)
        self.per_drive = np.array([fleet.cost_per_drive for fleet in fleets], dtype=float)

        # The depot legs, by place and fleet.
        places = np.arange(len(roads.places))[:, None]
        self.out_km, self.out_minutes = roads.legs(self.depot, places)
        self.home_km, self.home_minutes = roads.legs(places, self.depot)

    def __len__(self) -> int:
        return len(self.names)

    def fit(self, seats: Any, luggage: Any, which: Which = ALL) -> Bools:
        return (seats <= self.seats[which]) & (luggage <= self.luggage[which])

    def running_cost(self, km: Any, minutes: Any, which: Which = ALL) -> Floats:
        return km * self.per_km[which] + minutes * self.per_minute[which]

    def cost(self, km: Any, minutes: Any, which: Which = ALL) -> Floats:
        """Of a whole drive, from depot to depot."""
        return self.running_cost(km, minutes, which) + self.per_drive[which]

    def costs(self, work: Work) -> Floats:
        """By row of `work` and fleet; infinite where the fleet cannot do it."""
        km = self.out_km[work.first] + work.km[:, None] + self.home_km[work.last]
        minutes = (
            self.out_minutes[work.first] + work.minutes[:, None] + self.home_minutes[work.last]
        )
        able = self.fit(work.seats[:, None], work.luggage[:, None]) & (self.count > 0)
        return np.where(able, self.cost(km, minutes), np.inf)

    def cheapest(self, work: Work) -> Floats:
        return self.costs(work).min(axis=1, initial=np.inf)

    def nearest_km(self, work: Work) -> Floats:
        """Depot to depot, from the nearest carrier able to carry each row."""
        km = self.out_km[work.first] + work.km[:, None] + self.home_km[work.last]
        able = self.fit(work.seats[:, None], work.luggage[:, None])
        return np.where(able, km, np.inf).min(axis=1, initial=np.inf)
