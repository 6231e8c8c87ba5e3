"""Sums by group and key, such as the km of carrier 3. Those of days add up to a period's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

# A measure that is absent is zero.
Sums = defaultdict[str, float]
Stored = Mapping[str, Mapping[str, Mapping[str, float]]]


def added(parts: Iterable[Mapping[str, float]]) -> Sums:
    whole = Sums(int)
    for part in parts:
        for name, value in part.items():
            whole[name] += value
    return whole


class Tally:
    def __init__(self) -> None:
        self.groups: defaultdict[str, defaultdict[str, Sums]] = defaultdict(
            lambda: defaultdict(lambda: Sums(int))
        )

    def add(self, group: str, key: object, measures: Mapping[str, float]) -> None:
        sums = self.groups[group][str(key)]
        for name, value in measures.items():
            if value:
                sums[name] += value


def by_key(days: Iterable[Stored], group: str) -> dict[str, Sums]:
    found = defaultdict(list)
    for day in days:
        for key, sums in day.get(group, {}).items():
            found[key].append(sums)
    return {key: added(parts) for key, parts in found.items()}


def total(days: Iterable[Stored], group: str) -> Sums:
    return added(sums for day in days for sums in day.get(group, {}).values())


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def percent(part: float, whole: float) -> float | None:
    return ratio(100 * part, whole)
