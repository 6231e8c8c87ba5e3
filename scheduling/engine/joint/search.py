"""The search on one problem that fits in memory: bound, dive, replan parts, prove."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from scheduling.engine.adoption import adopt
from scheduling.engine.arrays import Bools
from scheduling.engine.assignment import Yard, options, tidied
from scheduling.engine.drafts import Drafts
from scheduling.engine.english import english
from scheduling.engine.growth import all_rides
from scheduling.engine.instance import Instance
from scheduling.engine.joint import neighbourhood
from scheduling.engine.joint.exhaustive import Outcome, best_of
from scheduling.engine.joint.generation import converge, dive, sharpen
from scheduling.engine.joint.master import Master
from scheduling.engine.joint.network import Network
from scheduling.engine.joint.pool import Pool
from scheduling.engine.joint.pricing import Pricer
from scheduling.engine.plan import Drive
from scheduling.engine.succession import TooManyError, every_chain
from scheduling.engine.writeup import write_up

# Up to this many chains are simply all tried.
MOST_CHAINS = 6000
MOST_ROUNDS = 300
# A gap this small, in money, counts as none.
NO_GAP = 0.005
# The fewest and most bookings of a part that is replanned.
PART_SIZES = 60, 240
# After this many parts, what their dives have seen is mixed, for about this many bookings.
PARTS_BETWEEN_MIXES = 10
MIX_SIZE = 500
TRIES_FOR_BOUND = 6
# A bound this near the linear program's own value, as a part of it, is left at that.
NEAR = 5e-5
# On a larger day, an integer program over the likely drives takes long and finds nothing.
MODEST_DAY = 200
MOST_HALVINGS = 5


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
        rides, self.all_rides = all_rides(instance, most_seeds)
        self.rides, self.best = adopt(instance, rides, start)
        self.servable = np.isin(np.arange(len(instance)), self.rides.pickups)
        self._pool = Pool(instance, self.rides)
        self.bound, self.proven = 0.0, False
        # Rises with each better plan or bound.
        self.news = 0
        # No plan costs less than this, with the price of its unplanned bookings added.
        self._relaxed = -np.inf
        # At the present prices: the lowest ceiling that had too many drives, and the highest
        # whose drives were all tried, with the plan that came of it.
        self._too_high = np.inf
        self._settled: tuple[float, Drafts | None] = -np.inf, None

    def drives(self) -> list[Drive]:
        return write_up(self.instance, self.rides, self.best)

    def try_everything(self) -> None:
        with suppress(TooManyError):
            chains = every_chain(self.instance, self.rides, MOST_CHAINS)
            self._conclude(best_of(self.instance, self.rides, chains, self.best), self.all_rides)

    def relax(self, most_arcs: int, most_rounds: int = MOST_ROUNDS) -> None:
        """Solve the linear program, for its prices. May find too many arcs."""
        instance, rides = self.instance, self.rides
        self._pricer = Pricer(instance, Network(instance, rides, np.arange(len(rides)), most_arcs))
        self._single = options(instance, rides, np.flatnonzero(_of_one_unit(self))[:, None])[0]
        self._root = Master.starting_from(instance, rides, self.servable, self.best, self._single)
        tick = partial(self._step, 20, english("Pricing drives"))
        converge(self._root, self._pricer, self.random, most_rounds, tick)
        self._prices = self._root.prices()

    def dive(self) -> None:
        self._step(30, english("Choosing drives"))
        master = self._root.part(self.servable, Yard(self.instance), self._single)
        self._consider(dive(master, self._pricer, self._pool, self.random))

    def raise_bound(self, most_tries: int = TRIES_FOR_BOUND) -> None:
        """Any prices give a true bound, less the most that drives can be worth above their cost."""
        network = self._pricer.network
        # With waits the bound is loose whatever the prices.
        tries = 1 if network.waits else most_tries
        for _ in range(tries * (self.all_rides and network.complete)):
            self._step(40, english("Working out a lower bound"))
            sharpen(self._root, self._pricer, self.random)
            prices = self._root.prices()
            try:
                relaxed = prices.worth - self._pricer.shortfall(prices, self.servable)
            except TooManyError:
                return
            if relaxed > self._relaxed:
                self._prices, self._relaxed = prices, relaxed
                self._too_high, self._settled = np.inf, (-np.inf, None)
                self._consider(self.best)
            if prices.worth - relaxed <= NEAR * abs(relaxed):
                return

    def improve(self, patience: int, most: float = np.inf) -> None:
        """Replan parts until `patience` in a row bring nothing, trying for a proof in between."""
        parts, failures, tried_at = 0, 0, np.inf
        while not self.proven and failures < patience and parts < most:
            if self._gap() < 0.5 * tried_at:
                tried_at = self._gap()
                self._try_likely_drives(tried_at)
                continue
            self._step(50 + 45 * failures // patience, english("Improving the plan"))
            parts += 1
            better = self._replan_part()
            if parts % PARTS_BETWEEN_MIXES == 0 or parts == most:
                better |= self._consider(self._pool.best_mix(self.best, self._part(MIX_SIZE)[1]))
            failures = 0 if better else failures + 1

    def finish(self) -> None:
        """A last try for a proof, or on a modest day at least for the best of the likely drives."""
        gap = np.inf
        while not self.proven and self._gap() < gap:
            gap = self._gap()
            halvings = MOST_HALVINGS * (len(self.instance) <= MODEST_DAY)
            any(self._try_likely_drives(gap / 2**n) for n in range(1 + halvings))

    def _part(self, size: int) -> tuple[Bools, Bools]:
        regret = self._prices.reduced(self.rides, self.best)
        return neighbourhood.pick(self._root, self.best, regret, size, self.random)

    def _replan_part(self) -> bool:
        instance, rides, best = self.instance, self.rides, self.best
        size = int(self.random.integers(*PART_SIZES) * min(1, len(instance) / PART_SIZES[1] + 0.05))
        freed, open_ = self._part(size)
        kept, old = best.take(~freed), best.take(freed)
        master = self._root.part(open_, Yard(instance, kept), Drafts.join([old, self._single]))
        inside = np.flatnonzero(np.append(open_, True)[rides.pickups].all(axis=1))
        pricer = Pricer(instance, Network(instance, rides, inside))
        to_beat = old.cost.sum() + master.unplanned_cost * (open_.sum() + old.rank(rides)[0])
        noise = 0.6 * self.random.random() ** 2
        new = dive(master, pricer, self._pool, self.random, to_beat, warm_up=3, noise=noise)
        return new is not None and self._consider(Drafts.join([kept, new]))

    def _try_likely_drives(self, ceiling: float) -> bool:
        """Try all drives with a reduced cost up to the ceiling, unless they are too many.

        A plan with any other drive costs more than the relaxation plus the ceiling.
        """
        if ceiling >= self._too_high:
            return False
        if ceiling <= self._settled[0] and self.best is self._settled[1]:
            return True
        try:
            chains = self._pricer.every(self._prices, self.servable, ceiling, MOST_CHAINS)
        except TooManyError:
            self._too_high = ceiling
            return False
        self._step(50, english("Looking for a proof"))
        outcome = best_of(self.instance, self.rides, chains, self.best)
        exact = outcome.proven
        if outcome.bound > self._relaxed + ceiling + NO_GAP:
            outcome = Outcome(outcome.drafts, self._relaxed + ceiling)
        # With bookings unplanned, these drives do not cover every plan that serves more.
        self._conclude(outcome, outcome.drafts.rank(self.rides)[0] == -self.servable.sum())
        if exact:
            self._settled = ceiling, self.best
        return True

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
