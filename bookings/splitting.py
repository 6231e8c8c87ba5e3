"""Sharing a party out over the fewest vehicles, as evenly as its people and bags allow."""

from collections.abc import Sequence
from typing import NamedTuple

from bookings.luggage import NO_BAGS, UNITS_EACH, Bags

# Seats and LU.
Sizes = Sequence[tuple[int, int]]


class Load(NamedTuple):
    passengers: int
    luggage: int
    bags: Bags = NO_BAGS

    def fits(self, sizes: Sizes) -> bool:
        return any(self.passengers <= seats and self.luggage <= room for seats, room in sizes)


def split(party: Load, sizes: Sizes) -> list[Load]:
    """Luggage does not travel alone, so a party with too much for that is left whole."""
    if party.fits(sizes):
        return [party]
    for count in range(2, party.passengers + 1):
        mean = Load(-(-party.passengers // count), -(-party.luggage // count))
        if mean.fits(sizes) and all(load.fits(sizes) for load in _evenly(party, count)):
            return _evenly(party, count)
    return [party]


def total(loads: Sequence[Load]) -> Load:
    if len(loads) == 1:
        return loads[0]
    people, units, bags = zip(*loads, strict=True)
    return Load(sum(people), sum(units), Bags(*map(sum, zip(*bags, strict=True))))


def _evenly(party: Load, count: int) -> list[Load]:
    people = _shares(party.passengers, count)
    if party.bags == NO_BAGS:
        return list(map(Load, people, _shares(party.luggage, count)))
    units, bags = [0] * count, [[0] * len(NO_BAGS) for _ in range(count)]
    # The largest pieces first, each to the part with the least so far.
    for kind in sorted(range(len(UNITS_EACH)), key=lambda kind: -UNITS_EACH[kind]):
        for _ in range(party.bags[kind]):
            part = units.index(min(units))
            units[part] += UNITS_EACH[kind]
            bags[part][kind] += 1
    return [Load(n, lu, Bags(*own)) for n, lu, own in zip(people, units, bags, strict=True)]


def _shares(amount: int, count: int) -> list[int]:
    return [amount // count + (part < amount % count) for part in range(count)]
