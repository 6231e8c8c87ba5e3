"""Array types and the few array tools that the search shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Absorbs float noise, so that a limit met exactly counts as met.
EPS = 1e-6
# Rows handled at once: memory follows what is kept, not what is tried.
CHUNK = 200_000


@dataclass(frozen=True)
class Table:
    """Arrays of one length, a row in each for every item. Lists of numbers are padded with -1."""

    def __len__(self) -> int:
        return len(getattr(self, next(iter(self.__dataclass_fields__))))

    def take(self, rows: Ints | Bools) -> Self:
        return type(self)(*[getattr(self, name)[rows] for name in self.__dataclass_fields__])

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        return cls(*[stacked([getattr(p, n) for p in parts]) for n in cls.__dataclass_fields__])


def stacked(arrays: Sequence[np.ndarray]) -> np.ndarray:
    if arrays[0].ndim == 1:
        return np.concatenate(arrays)
    width = max(array.shape[1] for array in arrays)
    whole = np.full((sum(map(len, arrays)), width), -1, dtype=arrays[0].dtype)
    row = 0
    for array in arrays:
        whole[row : row + len(array), : array.shape[1]] = array
        row += len(array)
    return whole


def with_zeros(values: Floats, count: int) -> Floats:
    """As `np.pad`, which is slow on a small day."""
    return np.concatenate([values, np.zeros(count)])


def padded(lists: Sequence[Sequence[int]]) -> Ints:
    width = max(map(len, lists), default=1)
    rows = [[*numbers, *[-1] * (width - len(numbers))] for numbers in lists]
    return np.array(rows, dtype=np.int64).reshape(-1, width)


def listed(row: Ints) -> list[int]:
    """A padded row without its padding."""
    return [number for number in row.tolist() if number >= 0]


def totals(groups: Ints, values: Floats | Bools, count: int = 0) -> Floats:
    """The sum of the values in each group, for at least `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)


def first_of_each(*columns: np.ndarray) -> Ints:
    """Indices of the rows that repeat no earlier row, in their order."""
    table = np.column_stack(columns)
    order = np.lexsort(table.T)
    new = np.ones(len(order), dtype=bool)
    new[1:] = (table[order[1:]] != table[order[:-1]]).any(axis=1)
    return np.sort(order[new])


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
