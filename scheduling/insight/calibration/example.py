"""A file of made-up trips, to start from."""

from collections.abc import Iterator
from math import log
from random import Random
from typing import NamedTuple

from tinkerplan.geo.distance import crow_km
from tinkerplan.spreadsheets.cells import Cell

HEADER = "from_lat,from_lon,to_lat,to_lon,minutes,km,stop_minutes,passengers,luggage"


class _Place(NamedTuple):
    lat: float
    lon: float


SCHIPHOL = _Place(52.3086, 4.7639)


def example_rows(count: int = 400) -> Iterator[list[Cell]]:
    random = Random(1)
    yield [*HEADER.split(",")]
    for _trip in range(count):
        home = _Place(round(random.uniform(51.8, 52.35), 4), round(random.uniform(4.6, 5.9), 4))
        km = 1.35 * crow_km(home, SCHIPHOL) * random.lognormvariate(0, 0.06)
        minutes = 60 * km / (18 + 12 * log(max(km, 1))) * random.lognormvariate(0, 0.1)
        passengers = random.randint(1, 4)
        luggage = random.randint(0, 4 * passengers)
        stop = (0.5 * passengers + 0.2 * luggage) * random.lognormvariate(0, 0.2)
        yield [*home, *SCHIPHOL, *(round(n, 1) for n in (minutes, km, stop)), passengers, luggage]
