"""Column generation, and the dive from its shares to whole drives."""

from collections.abc import Callable

import numpy as np

from scheduling.engine.arrays import best_of_each
from scheduling.engine.assignment import spans
from scheduling.engine.drafts import Drafts, draft
from scheduling.engine.joint.master import Master
from scheduling.engine.joint.pricing import Pricer

MOST_ROUNDS = 300
CALM = 2e-4
SWEEPS = 60
STEP = 0.1
ROUNDS_IN_DIVE = 1
FIXED_AT_ONCE = 0.03
NOISE = 0.1
DIVE_SWEEPS = 200
SURE = 0.97


def generate(
    master: Master,
    pricer: Pricer,
    random: np.random.Generator,
    sweeps: int = SWEEPS,
    step: float = STEP,
    *,
    thorough: bool = False,
) -> float:
    """One round: solve, and add the drives that improve on it. Gives what those could gain."""
    master.solve(random, sweeps, step)
    prices = master.prices()
    offers = pricer.best(prices, master.open, None if thorough else random)
    drafts, owners = draft(master.instance, master.rides, offers.chains, offers.fleet)
    if prices.moments:
        # Each leaves when its vehicle is cheapest.
        ends = [drafts, drafts.leaving(drafts.earliest), drafts.leaving(drafts.latest)]
        drafts, owners = Drafts.join(ends), np.tile(owners, 3)
    reduced = prices.reduced(master.rides, drafts)
    best = best_of_each(owners, reduced.round(7))
    best = best[reduced[best] < 0]
    master.add(drafts.take(best))
    return -float(offers.reduced[best_of_each(offers.key, offers.reduced)].sum())


def converge(
    master: Master, pricer: Pricer, random: np.random.Generator, tick: Callable[[], None]
) -> None:
    calm = 0
    for _ in range(MOST_ROUNDS):
        tick()
        gain = generate(master, pricer, random)
        calm = calm + 1 if gain <= CALM * master.value and master.error < 0.005 else 0
        if calm == 4:
            break
    # The arcs that sampling missed would each lower the bound.
    generate(master, pricer, random, thorough=True)
    for _ in range(3):
        generate(master, pricer, random, 4 * SWEEPS, 2 * STEP)
    master.solve(random, 10 * SWEEPS, 2 * STEP)


def dive(
    master: Master,
    pricer: Pricer,
    random: np.random.Generator,
    to_beat: float = np.inf,
    warm_up: int = 0,
) -> Drafts | None:
    """Settle the surest drives and price again, until all are settled or it can no longer pay."""
    settled = [master.drafts.take(np.empty(0, dtype=np.int64))]
    for _ in range(warm_up):
        generate(master, pricer, random)
    idle = 0
    while master.open.any() and idle < 5:
        master.solve(random, DIVE_SWEEPS, 0.2)
        if master.error < 0.01 and master.value > to_beat:
            return None
        settled.append(_settle_surest(master, random))
        to_beat -= settled[-1].cost.sum()
        idle = 0 if len(settled[-1]) else idle + 1
        for _ in range(ROUNDS_IN_DIVE * bool(master.open.any())):
            generate(master, pricer, random)
    return Drafts.join(settled)


def _settle_surest(master: Master, random: np.random.Generator) -> Drafts:
    drafts, shares = master.drafts, master.shares
    rows, bookings = drafts.served(master.rides)
    bounds = np.searchsorted(rows, np.arange(len(drafts) + 1))
    used = np.flatnonzero(shares > 0.02)
    used = used[np.argsort(-shares[used] - NOISE * random.random(len(used)))]
    quota = max(1, FIXED_AT_ONCE * shares[shares < SURE].sum())
    chosen, possible = [], np.ones(len(drafts), dtype=bool)
    for row, span in zip(used.tolist(), spans(drafts.take(used)), strict=True):
        own = bookings[bounds[row] : bounds[row + 1]]
        if (quota >= 1 or shares[row] >= SURE) and master.open[own].all():
            possible[row] = master.yard.take(*span)
            if possible[row]:
                master.open[own] = False
                chosen.append(row)
                quota -= shares[row] < SURE
    master.keep(possible)
    master.keep_open()
    return drafts.take(np.array(chosen, dtype=np.int64))
