"""Where customers live: how far from their airport and the depots, and in which grid cell."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bookings.models import Airport
from carriers.models import Carrier
from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.problem import Travel
from scheduling.engine.roads import Place, Roads
from scheduling.insight.demand.reading import Bookings

# Depots and cells go by hundredths of a degree, about a kilometre.
STEPS = 100
# In those steps, north and east: 2.2 by 2.1 km in the Netherlands.
CELL = (2, 3)
ROWS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Depot:
    carrier: Carrier
    # That have no nearer depot.
    bookings: int
    mean_km: float | None


def airport_km(bookings: Bookings, airports: Sequence[Airport], travel: Travel) -> Floats:
    km = np.zeros(len(bookings))
    for airport in airports:
        own = np.flatnonzero(bookings.airport == airport.pk)
        for start in range(0, len(own), ROWS_AT_ONCE):
            some = own[start : start + ROWS_AT_ONCE]
            homes = zip(bookings.lat[some].tolist(), bookings.lon[some].tolist(), strict=True)
            roads = Roads(travel, [*homes, (airport.lat, airport.lon)])
            km[some] = roads.legs(len(some), np.arange(len(some)))[0]
    return km


class Spots:
    """How many bookings there are at each rounded place."""

    def __init__(self, bookings: Bookings) -> None:
        steps = np.rint(np.column_stack([bookings.lat, bookings.lon]) * STEPS).astype(int)
        self._steps, self._counts = _gathered(steps, np.ones(len(steps), dtype=int))

    def cells(self) -> list[tuple[float, float, int]]:
        """The south-west corner of each, and its bookings. The busiest come last."""
        cells, counts = _gathered(self._steps // CELL, self._counts)
        order = np.argsort(counts, kind="stable")
        south, west = ((cells[order] * CELL - 0.5) / STEPS).T.tolist()
        return list(zip(south, west, counts[order].tolist(), strict=True))

    def depots(self, carriers: Sequence[Carrier], travel: Travel) -> list[Depot]:
        """Of two at one place, the first gets the bookings."""
        homes: list[Place] = [(lat, lon) for lat, lon in (self._steps / STEPS).tolist()]
        roads = Roads(travel, [*homes, *((carrier.lat, carrier.lon) for carrier in carriers)])
        least, nearest = np.full(len(homes), np.inf), np.zeros(len(homes), dtype=int)
        for number in range(len(carriers)):
            km = roads.legs(len(homes) + number, np.arange(len(homes)))[0]
            nearest[km < least] = number
            least = np.minimum(least, km)
        depots = []
        for number, carrier in enumerate(carriers):
            counts, km = self._counts[nearest == number], least[nearest == number]
            mean = float(np.average(km, weights=counts)) if len(km) else None
            depots.append(Depot(carrier, int(counts.sum()), mean))
        return sorted(depots, key=lambda depot: -depot.bookings)


def _gathered(pairs: Ints, counts: Ints) -> tuple[Ints, Ints]:
    # As one number, which sorts many times faster than a pair.
    keys = pairs[:, 0] * (361 * STEPS) + pairs[:, 1]
    _keys, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return pairs[first], np.bincount(group, counts).astype(int)
