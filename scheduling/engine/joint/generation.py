"""Column generation, and the dive from its shares to whole drives."""

from collections.abc import Callable

import numpy as np

from scheduling.engine.arrays import Floats, best_of_each
from scheduling.engine.assignment import spans
from scheduling.engine.drafts import Drafts, draft
from scheduling.engine.joint.master import Master
from scheduling.engine.joint.pool import Pool
from scheduling.engine.joint.pricing import Pricer

# A round is calm if its drives could gain no more than this part of the cost.
CALM = 2e-4
CALM_ROUNDS = 4
# Few sweeps and small steps: prices that move slowly need far fewer rounds.
SWEEPS = 60
STEP = 0.1
# Each step of a dive settles the drives with a share this high, and this part of the others.
SURE = 0.97
SETTLED_AT_ONCE = 0.03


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
    master: Master,
    pricer: Pricer,
    random: np.random.Generator,
    most_rounds: int,
    tick: Callable[[], None],
) -> None:
    calm = 0
    for _ in range(most_rounds):
        tick()
        gain = generate(master, pricer, random)
        calm = calm + 1 if gain <= CALM * master.value and master.error < 0.005 else 0
        if calm == CALM_ROUNDS:
            return


def sharpen(master: Master, pricer: Pricer, random: np.random.Generator) -> None:
    """Bring the prices nearer their optimum: each drive that sampling missed lowers the bound."""
    generate(master, pricer, random, thorough=True)
    for _ in range(3):
        generate(master, pricer, random, 4 * SWEEPS, STEP)
    master.solve(random, 10 * SWEEPS, STEP)


def dive(
    master: Master,
    pricer: Pricer,
    pool: Pool,
    random: np.random.Generator,
    to_beat: float = np.inf,
    warm_up: int = 0,
    noise: float = 0.1,
) -> Drafts | None:
    """Settle the surest drives and price again, until all are settled or it can no longer pay."""
    settled = [master.drafts.take(np.empty(0, dtype=np.int64))]
    for _ in range(warm_up):
        generate(master, pricer, random)
    idle = 0
    while master.open.any() and idle < 5:
        master.solve(random, 3 * SWEEPS, 2 * STEP)
        pool.note(master)
        if master.error < 0.01 and master.value > to_beat:
            return None
        settled.append(_settle_surest(master, noise * random.random(len(master.drafts))))
        to_beat -= settled[-1].cost.sum()
        idle = 0 if len(settled[-1]) else idle + 1
        if master.open.any():
            generate(master, pricer, random)
    return Drafts.join(settled)


def _settle_surest(master: Master, luck: Floats) -> Drafts:
    drafts, shares = master.drafts, master.shares
    rows, bookings = drafts.served(master.rides)
    bounds = np.searchsorted(rows, np.arange(len(drafts) + 1))
    used = np.flatnonzero(shares > 0.02)
    used = used[np.argsort(-shares[used] - luck[used])]
    quota = max(1, SETTLED_AT_ONCE * shares[shares < SURE].sum())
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
