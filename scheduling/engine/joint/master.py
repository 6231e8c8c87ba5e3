"""The linear program that covers each open booking once with shares of the drafts found so far."""

from copy import copy
from typing import Self

import numpy as np

from scheduling.engine.arrays import Bools, Floats, Ints, first_of_each, totals, with_zeros
from scheduling.engine.assignment import Yard
from scheduling.engine.drafts import Drafts
from scheduling.engine.instance import Instance
from scheduling.engine.joint.compiling import compiled
from scheduling.engine.joint.descent import descend
from scheduling.engine.joint.pricing import Prices
from scheduling.engine.rides import Rides
from scheduling.engine.selection import out_at, peak_moments

# How hard a row pulls when it is not met, as a part of a booking's usual price.
STIFFNESS = 0.08
DRAFTS_KEPT_EACH = 6


class Master:
    """Its rows are the bookings, and then the moments at which a fleet has run short.

    Each row has a column of its own: a booking can be left unplanned, and a vehicle unused.
    """

    def __init__(
        self,
        instance: Instance,
        rides: Rides,
        open_: Bools,
        yard: Yard,
        unplanned_cost: float,
        prices: Floats,
        drafts: Drafts,
    ) -> None:
        self.instance, self.rides, self.yard = instance, rides, yard
        self.open, self.unplanned_cost = open_.copy(), unplanned_cost
        self.drafts, self.shares = drafts, np.zeros(len(drafts))
        self.reduced: Floats = np.zeros(len(drafts))
        self._stiffness = STIFFNESS * max(float(np.abs(prices[open_]).mean()), 1e-3)
        self._moments: list[tuple[int, float]] = []
        self._prices, self._mean_prices = prices.copy(), prices.copy()
        self._slack = np.zeros(len(instance))
        self.value = self.error = np.inf

    @classmethod
    def starting_from(
        cls, instance: Instance, rides: Rides, open_: Bools, plan: Drafts, single: Drafts
    ) -> Self:
        """The first prices share out the plan's cost by what each booking would cost alone."""
        rows, bookings = single.served(rides)
        usual = single.cost.mean() if len(single) else 1
        alone = np.full(len(instance), np.inf)
        np.minimum.at(alone, bookings, single.cost[rows] / np.bincount(rows)[rows])
        alone[np.isinf(alone)] = usual
        served = plan.served(rides)[1]
        level = 0.85 * plan.cost.sum() / max(alone[served].sum(), 1e-9) or 1
        unplanned_cost = 4 * max(single.cost.max(initial=1), plan.cost.max(initial=1))
        drafts = Drafts.join([plan, single]).distinct()
        return cls(instance, rides, open_, Yard(instance), unplanned_cost, level * alone, drafts)

    def part(self, open_: Bools, yard: Yard, more: Drafts) -> Self:
        """A master for some of the bookings, which starts where this one stands."""
        part = copy(self)
        part.open, part.yard, part._moments = open_.copy(), yard, list(self._moments)
        part._prices, part._mean_prices = self._prices.copy(), self._mean_prices.copy()
        part._slack = self._slack.copy()
        part.keep_open()
        part.add(more.take(more.within(self.rides, open_)))
        return part

    def keep_open(self) -> None:
        """Drop the drafts that have a booking which is no longer open."""
        self.keep(self.drafts.within(self.rides, self.open))

    def add(self, drafts: Drafts) -> None:
        both = Drafts.join([self.drafts, drafts])
        self.drafts, self.shares = both, with_zeros(self.shares, len(drafts))
        self.reduced = with_zeros(self.reduced, len(drafts))
        keep = np.zeros(len(both), dtype=bool)
        keep[first_of_each(both.chains, both.fleet, both.leaves.round(6))] = True
        most = DRAFTS_KEPT_EACH * int(self.open.sum()) + 100
        if len(both) > 2 * most:
            keep &= (self.reduced <= max(0, np.partition(self.reduced, most)[most])) | (
                self.shares > 0
            )
        self.keep(keep)

    def keep(self, wanted: Bools) -> None:
        self.drafts = self.drafts.take(wanted)
        self.shares, self.reduced = self.shares[wanted], self.reduced[wanted]

    def solve(self, random: np.random.Generator, sweeps: int, step: float) -> None:
        self._limit_fleets()
        count, bookings = len(self.drafts), np.flatnonzero(self.open)
        live = np.append(bookings, len(self.instance) + np.arange(len(self._moments)))
        columns, rows = self._entries(bookings)
        columns = np.append(columns, count + np.arange(len(live)))
        rows = np.append(rows, np.arange(len(live)))
        is_booking = np.arange(len(live)) < len(bookings)
        costs = np.append(self.drafts.cost, self.unplanned_cost * is_booking)
        shares, prices = np.append(self.shares, self._slack[live]), self._prices[live]
        wanted = np.append(np.ones(len(bookings)), self._free())
        missing = wanted - np.bincount(rows, shares[columns], len(live))
        first, mean = np.searchsorted(columns, np.arange(len(costs) + 1)), np.zeros(len(live))
        order = random.permutation(len(costs))
        compiled(descend)(
            first, rows, costs, order, shares, prices, missing, self._stiffness, step, sweeps, mean
        )
        self.shares, self._slack[live] = shares[:count], shares[count:]
        self._prices[live], self._mean_prices[live] = prices, mean
        self.reduced = (costs - totals(columns, mean[rows]))[:count]
        self.value, self.error = (
            float(costs @ shares + mean @ missing),
            float(np.abs(missing).mean()),
        )

    def prices(self) -> Prices:
        bookings = np.minimum(self._mean_prices[: len(self.instance)], self.unplanned_cost)
        price = np.maximum(-self._mean_prices[len(self.instance) :], 0)
        fleet, time = np.array(self._moments).reshape(-1, 2).T
        moments = {}
        for scarce in np.unique(fleet[price > 0]):
            rows = np.flatnonzero((fleet == scarce) & (price > 0))
            rows = rows[np.argsort(time[rows])]
            moments[int(scarce)] = time[rows], np.append(0, np.cumsum(price[rows]))
        return Prices(bookings, moments, float(bookings[self.open].sum() - price @ self._free()))

    def _free(self) -> Floats:
        return np.array([self.yard.free(*moment) for moment in self._moments], dtype=float)

    def _entries(self, bookings: Ints) -> tuple[Ints, Ints]:
        columns, served = self.drafts.served(self.rides)
        rows = np.searchsorted(bookings, served)
        if not self._moments:
            return columns, rows
        moment, column = np.nonzero(out_at(self.drafts, *np.array(self._moments).T[:, :, None]))
        columns, rows = np.append(columns, column), np.append(rows, len(bookings) + moment)
        order = np.argsort(columns, kind="stable")
        return columns[order], rows[order]

    def _limit_fleets(self) -> None:
        """Add a row for the worst moment of each stretch in which a fleet runs short."""
        used = self.shares > 0.01
        drafts = self.drafts.take(used)
        if not (moments := peak_moments(self.instance, drafts, self.yard)):
            return
        out = out_at(drafts, *np.array(moments).T[:, :, None]) @ self.shares[used]
        short = np.concatenate([[0], out - [self.yard.free(*moment) for moment in moments], [0]])
        worst = (
            (short[1:-1] > 0.05 + self.error)
            & (short[1:-1] > short[:-2])
            & (short[1:-1] >= short[2:])
        )
        new = sorted({moments[n] for n in np.flatnonzero(worst)} - set(self._moments))
        self._moments += new
        self._prices, self._mean_prices, self._slack = (
            with_zeros(column, len(new))
            for column in (self._prices, self._mean_prices, self._slack)
        )
