"""How many vehicles of a fleet are on the road, over time."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from scheduling.engine.arrays import EPS

Span = tuple[float, float]


class Occupancy:
    """A vehicle that is back at the depot can leave again at once."""

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        changes = defaultdict(int, {float("-inf"): 0})
        for start, end in spans:
            if start < end:
                changes[start] += 1
                changes[end] -= 1
        # `_levels[n]` holds from `_times[n]` until the next time.
        self._times = sorted(changes)
        self._levels = list(accumulate(map(changes.__getitem__, self._times)))

    def add(self, start: float, end: float, vehicles: int = 1) -> None:
        if start < end:
            first = self._cut(start)
            for n in range(first, self._cut(end)):
                self._levels[n] += vehicles

    def at(self, time: float) -> int:
        return self._levels[bisect_right(self._times, time) - 1]

    def peak(self, start: float = float("-inf"), end: float = float("inf")) -> int:
        first = bisect_right(self._times, start + EPS) - 1
        return max(self._levels[first : bisect_left(self._times, end - EPS)], default=0)

    def steps(self) -> Iterator[tuple[float, float, int]]:
        """Start, end and number of vehicles of each stretch on which some are out."""
        for start, end, level in zip(self._times, self._times[1:], self._levels, strict=False):
            if level:
                yield start, end, level

    def _cut(self, time: float) -> int:
        n = bisect_left(self._times, time)
        if n == len(self._times) or self._times[n] != time:
            self._times.insert(n, time)
            self._levels.insert(n, self._levels[n - 1])
        return n


def envelope(one: Sequence[Span], other: Sequence[Span]) -> list[Span]:
    """Spans that take, at each moment, as many vehicles as the busier of two alternatives."""
    surplus = Occupancy(other)
    for span in one:
        surplus.add(*span, vehicles=-1)
    more = [(start, end) for start, end, level in surplus.steps() for _ in range(level)]
    return sorted([*one, *more])
