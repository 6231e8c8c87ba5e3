from math import asin, cos, radians, sin, sqrt
from typing import Protocol


class Point(Protocol):
    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


def crow_km(a: Point, b: Point) -> float:
    """As the crow flies, for checking places. Road distances are the engine's."""
    north = sin(radians(b.lat - a.lat) / 2)
    east = sin(radians(b.lon - a.lon) / 2)
    chord = north**2 + cos(radians(a.lat)) * cos(radians(b.lat)) * east**2
    return 2 * 6371 * asin(min(1, sqrt(chord)))
