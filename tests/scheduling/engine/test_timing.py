"""The starts of a drive's rides, against trying every whole minute."""

import random
from itertools import pairwise, product

import pytest

from scheduling.engine.timing import best_starts


@pytest.mark.parametrize("seed", range(300))
def test_no_schedule_is_cheaper_or_waits_less(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 5)
    gaps = [rng.randint(3, 6) for _ in range(count - 1)]
    lows = [sum(gaps[:n]) + n + rng.randint(0, 3) for n in range(count)]
    windows = [(low, low + rng.choice([0, 2, 4, 4])) for low in lows]
    pulls = [rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(count)]
    max_idle, max_total, costs = rng.randint(1, 4), rng.randint(0, 8), rng.random() < 0.5

    def rank(starts):
        idles = [b - a - gap for (a, b), gap in zip(pairwise(starts), gaps, strict=True)]
        inside = all(low <= t <= high for t, (low, high) in zip(starts, windows, strict=True))
        if inside and all(0 <= idle <= max_idle for idle in idles) and sum(idles) <= max_total:
            return costs * sum(idles), -sum(p * t for p, t in zip(pulls, starts, strict=True))
        return None

    every = product(*(range(low, high + 1) for low, high in windows))
    best = min(filter(None, map(rank, every)), default=None)
    found = best_starts(
        windows, gaps, pulls, max_idle=max_idle, max_total_idle=max_total, idle_costs=costs
    )
    assert (found and rank(found)) == best
    assert (found is None) == (best is None)
