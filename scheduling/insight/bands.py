"""Distance bands, by the road km between a customer's address and the airport."""

from bisect import bisect_right
from itertools import pairwise

EDGES = (0, 10, 20, 30, 50, 75, 100)
NAMES = (*(f"{low}–{high}" for low, high in pairwise(EDGES)), f"{EDGES[-1]}+")


def band_of(km: float) -> int:
    """Its place in `NAMES`. A distance on an edge is in the band above."""
    return bisect_right(EDGES, km) - 1
