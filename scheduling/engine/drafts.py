"""Drives while they are being decided: rides in order, a fleet, and the rides' starts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.fleets import Work
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides
from scheduling.engine.timing import best_starts

# Rows of a table of rides, in driving order.
Chain = tuple[int, ...]


@dataclass(frozen=True)
class Draft:
    chain: Chain
    fleet: int
    starts: tuple[float, ...]
    leaves: float
    returns: float
    cost: float
    # How far the whole drive could move, earlier (negative) and later, within the promises.
    leeway: tuple[float, float]

    def shifted(self, minutes: float) -> "Draft":
        return replace(
            self,
            starts=tuple(start + minutes for start in self.starts),
            leaves=self.leaves + minutes,
            returns=self.returns + minutes,
            leeway=(self.leeway[0] - minutes, self.leeway[1] - minutes),
        )


class Drafter:
    """Prices and times a list of chains, for any fleet."""

    def __init__(self, instance: Instance, rides: Rides, chains: Sequence[Chain]) -> None:
        self.instance, self.rides, self.chains = instance, rides, chains
        rows = np.array([ride for chain in chains for ride in chain], dtype=np.int64)
        self._bounds = [0, *accumulate(map(len, chains))]
        heads, tails = (
            np.array(self._bounds[:-1], np.int64),
            np.array(self._bounds[1:], np.int64) - 1,
        )
        km, minutes = instance.roads.legs(rides.last[rows], rides.first[np.roll(rows, -1)])
        km[tails] = minutes[tails] = 0

        self._steps = (rides.minutes[rows] + minutes).tolist()
        self._windows = list(
            zip(rides.earliest[rows].tolist(), rides.latest[rows].tolist(), strict=True)
        )
        sizes = (rides.pickups[rows] >= 0).sum(axis=1)
        self._pulls = np.where(rides.to[rows], sizes, -sizes).tolist()
        self._quickest = [self._starts(n, idle_costs=True) for n in range(len(chains))]

        def each(combine: np.ufunc, values: Floats | Ints) -> np.ndarray:
            return combine.reduceat(values, heads) if len(heads) else values

        spans = np.array([starts[-1] - starts[0] if starts else 0 for starts in self._quickest])
        self.work = Work(
            first=rides.first[rows[heads]],
            last=rides.last[rows[tails]],
            km=each(np.add, rides.km[rows] + km),
            minutes=spans + rides.minutes[rows[tails]],
            seats=each(np.maximum, rides.seats[rows]),
            luggage=each(np.maximum, rides.luggage[rows]),
        )
        # By chain and fleet; infinite where that is no valid drive.
        self.costs = instance.fleets.costs(self.work)
        self.costs[[starts is None for starts in self._quickest]] = np.inf

    def able(self, number: int) -> list[int]:
        """The fleets that could drive this chain, cheapest first."""
        costs = self.costs[number].round(7)
        return [f for f in np.argsort(costs, kind="stable").tolist() if costs[f] < np.inf]

    def draft(self, number: int, fleet: int) -> Draft:
        fleets, chain = self.instance.fleets, self.chains[number]
        starts = self._quickest[number]
        if len(chain) > 1 and not fleets.per_minute[fleet]:
            starts = self._starts(number, idle_costs=False)
        assert starts is not None
        windows = self._windows[self._bounds[number] : self._bounds[number + 1]]
        rooms = [(low - t, high - t) for (low, high), t in zip(windows, starts, strict=True)]
        home = self.rides.minutes[chain[-1]] + fleets.home_minutes[self.work.last[number], fleet]
        return Draft(
            chain=chain,
            fleet=fleet,
            starts=tuple(starts),
            leaves=float(starts[0] - fleets.out_minutes[self.work.first[number], fleet]),
            returns=float(starts[-1] + home),
            cost=float(self.costs[number, fleet]),
            leeway=(max(low for low, _ in rooms), min(high for _, high in rooms)),
        )

    def _starts(self, number: int, *, idle_costs: bool) -> list[float] | None:
        part = slice(self._bounds[number], self._bounds[number + 1])
        windows, steps, pulls = self._windows[part], self._steps[part], self._pulls[part]
        if len(windows) == 1:
            return [windows[0][pulls[0] > 0]]
        if len(windows) > self.instance.max_rides_per_drive:
            return None
        return best_starts(
            windows,
            steps[:-1],
            pulls,
            max_idle=self.instance.max_driver_wait,
            max_total_idle=self.instance.max_service - sum(steps),
            idle_costs=idle_costs,
        )
