"""Counts and shares by class, as the plain lists that charts take."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from scheduling.engine.arrays import Bools, Floats, Ints
from scheduling.insight.charts import Value

# A share of fewer parties would be mostly chance.
FEWEST_FOR_SHARE = 10


def classes(values: Ints | Floats, edges: Sequence[int]) -> Ints:
    """A value on an edge is in the class above, as in `bands`."""
    return np.searchsorted(edges, values, side="right") - 1


def class_names(edges: Sequence[int]) -> list[str]:
    """For whole numbers."""
    closed = (str(low) if high == low + 1 else f"{low}–{high - 1}" for low, high in pairwise(edges))
    return [*closed, f"{edges[-1]}+"]


def counts(of: Ints, size: int) -> list[int]:
    return np.bincount(of, minlength=size).tolist()


def shares(of: Ints, size: int, chosen: Bools) -> list[Value]:
    """The whole percentage of each class that is chosen."""
    pairs = zip(counts(of[chosen], size), counts(of, size), strict=True)
    return [
        round(100 * part / whole) if whole >= FEWEST_FOR_SHARE else None for part, whole in pairs
    ]
