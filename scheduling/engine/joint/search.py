"""The search on one problem that fits in memory: bound, dive, replan parts, prove."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from scheduling.engine.adoption import adopt
from scheduling.engine.arrays import Bools, first_of_each
from scheduling.engine.assignment import Yard, options, tidied
from scheduling.engine.drafts import Drafts
from scheduling.engine.growth import all_rides
from scheduling.engine.instance import Instance
from scheduling.engine.joint import neighbourhood
from scheduling.engine.joint.exhaustive import Outcome, best_of
from scheduling.engine.joint.generation import converge, dive
from scheduling.engine.joint.master import Master
from scheduling.engine.joint.network import Network
from scheduling.engine.joint.pricing import Pricer
from scheduling.engine.plan import Drive
from scheduling.engine.succession import TooManyError, every_chain
from scheduling.engine.writeup import write_up

# Up to this many chains are simply all tried.
MOST_CHAINS = 6000
MOST_ARCS = 20_000_000
# A gap this small, in money, counts as none.
NO_GAP = 0.005
# The fewest and most bookings of a part that is replanned.
PART_SIZES = 60, 240


class Search:
    """Its choices depend on the seed and never on the clock."""

    def __init__(
        self,
        instance: Instance,
        start: Sequence[Drive],
        seed: int,
        most_seeds: int,
        report: Callable[["Search", int, str], None],
    ) -> None:
        self.instance, self.random, self._report = instance, np.random.default_rng(seed), report
        rides, self._all_rides = all_rides(instance, most_seeds)
        self.rides, self.best = adopt(instance, rides, start)
        self.servable = np.isin(np.arange(len(instance)), self.rides.pickups)
        self.bound, self.proven = 0.0, False
        # Rises with each better plan or bound.
        self.news = 0
        # No plan costs less than this, with the price of its unplanned bookings added.
        self._relaxed = -np.inf

    def drives(self) -> list[Drive]:
        return write_up(self.instance, self.rides, self.best)

    def try_everything(self) -> None:
        with suppress(TooManyError):
            chains = every_chain(self.instance, self.rides, MOST_CHAINS)
            self._conclude(best_of(self.instance, self.rides, chains, self.best), self._all_rides)

    def relax(self, *, for_bound: bool = True) -> None:
        """Solve the linear program, for its prices and its bound. May find too many arcs."""
        instance, rides = self.instance, self.rides
        network = Network(instance, rides, np.arange(len(rides)), MOST_ARCS)
        self._pricer = Pricer(instance, network)
        self._single = options(instance, rides, np.flatnonzero(_of_one_unit(self))[:, None])[0]
        self._root = Master.starting_from(instance, rides, self.servable, self.best, self._single)
        converge(self._root, self._pricer, self.random, lambda: self._step(20, "Pricing drives"))
        self._prices = self._root.prices()
        if for_bound and self._all_rides and network.complete:
            with suppress(TooManyError):
                shortfall = self._pricer.shortfall(self._prices, self.servable)
                self._relaxed = self._prices.worth - shortfall
        self._consider(self.best)

    def dive(self) -> None:
        self._step(40, "Choosing drives")
        master = self._root.part(self.servable, Yard(self.instance), self._single)
        self._consider(dive(master, self._pricer, self.random))

    def improve(self, patience: int, most: float = np.inf) -> None:
        """Replan parts until `patience` in a row bring nothing, trying for a proof in between."""
        failures, tried_at = 0, np.inf
        while not self.proven and failures < patience and (most := most - 1) >= 0:
            if self._gap() < 0.5 * tried_at:
                tried_at = self._gap()
                self._prove()
                continue
            self._step(50 + 45 * failures // patience, "Improving the plan")
            failures = 0 if self._replan_part() else failures + 1
        if not self.proven and self._gap() < tried_at:
            self._prove()

    def _replan_part(self) -> bool:
        instance, rides, best = self.instance, self.rides, self.best
        size = int(self.random.integers(*PART_SIZES))
        regret = self._prices.reduced(rides, best)
        freed, open_ = neighbourhood.pick(self._root, best, regret, size, self.random)
        kept, old = best.take(~freed), best.take(freed)
        master = self._root.part(open_, Yard(instance, kept), Drafts.join([old, self._single]))
        inside = np.flatnonzero(np.append(open_, True)[rides.pickups].all(axis=1))
        pricer = Pricer(instance, Network(instance, rides, inside))
        to_beat = old.cost.sum() + master.unplanned_cost * (open_.sum() + old.rank(rides)[0])
        new = dive(master, pricer, self.random, to_beat, warm_up=3)
        return new is not None and self._consider(Drafts.join([kept, new]))

    def _prove(self) -> None:
        """A better plan has no drive whose reduced cost is above the gap, so try all the others."""
        with suppress(TooManyError):
            found = self._pricer.every(self._prices, self.servable, self._gap(), MOST_CHAINS)
            chains = found.take(first_of_each(found.chains)).chains
            self._step(50, "Looking for a proof")
            outcome = best_of(self.instance, self.rides, chains, self.best)
            # With bookings unplanned, the gap does not cover every plan that serves more.
            self._conclude(outcome, not self._unplanned())

    def _conclude(self, outcome: Outcome, complete: bool) -> None:
        self._consider(outcome.drafts, ties=True)
        if complete:
            self.bound, self.proven = max(self.bound, outcome.bound), outcome.proven
            self.news += 1

    def _consider(self, drafts: Drafts | None, *, ties: bool = False) -> bool:
        better = False
        if drafts is not None and drafts is not self.best:
            (served, cost), (most, least) = drafts.rank(self.rides), self.best.rank(self.rides)
            better = (served, cost + (-1e-5 if ties else NO_GAP)) < (most, least)
            if better:
                self.bound *= served == most
                self.best = tidied(self.instance, self.rides, drafts)
        if self._gap() < np.inf:
            self.bound = max(self.bound, float(self.best.cost.sum()) - self._gap())
            self.proven = self._gap() <= NO_GAP and not self._unplanned()
        self.news += better or drafts is self.best
        return better

    def _unplanned(self) -> int:
        return int(self.servable.sum()) + self.best.rank(self.rides)[0]

    def _gap(self) -> float:
        if self._relaxed == -np.inf:
            return np.inf
        return (
            float(self.best.cost.sum())
            + self._root.unplanned_cost * self._unplanned()
            - self._relaxed
        )

    def _step(self, percent: int, text: str) -> None:
        self._report(self, percent, text)


def _of_one_unit(search: Search) -> Bools:
    return search.rides.size == search.instance.pins.unit_size[search.rides.pickups[:, 0]]
