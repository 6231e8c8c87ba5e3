"""Array types and the few array tools that the search shares."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Absorbs float noise, so that a limit met exactly counts as met.
EPS = 1e-6
# Rows handled at once: memory follows what is kept, not what is tried.
CHUNK = 200_000


def overlaps(
    starts: Floats, ends: Floats, other_starts: Floats, other_ends: Floats
) -> Iterator[tuple[Ints, Ints]]:
    """Index pairs of intervals from two lists that overlap, in chunks."""
    if not len(starts) or not len(other_starts):
        return
    order = np.argsort(other_starts, kind="stable")
    widest = (other_ends - other_starts).max()
    first = np.searchsorted(other_starts[order], starts - widest - EPS)
    stop = np.searchsorted(other_starts[order], ends + EPS, side="right")
    for rows, positions in ranges(first, stop):
        others = order[positions]
        keep = other_ends[others] >= starts[rows] - EPS
        yield rows[keep], others[keep]


def ranges(first: Ints, stop: Ints, chunk: int = CHUNK) -> Iterator[tuple[Ints, Ints]]:
    """Each row with each position from its `first` up to its `stop`, in chunks."""
    counts = np.maximum(stop - first, 0)
    before = np.cumsum(counts) - counts
    cuts = np.flatnonzero(np.diff(before // chunk)) + 1
    for part in np.split(np.arange(len(first)), cuts):
        rows = np.repeat(part, counts[part])
        if len(rows):
            yield rows, first[rows] + np.arange(len(rows)) - (before[rows] - before[part[0]])


def best_of_each(groups: Ints, *keys: Floats, most: int = 1) -> Ints:
    """Indices of the `most` lowest rows of each group. The first key counts most."""
    order = np.lexsort((*reversed(keys), groups))
    ranks = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[ranks < most]
