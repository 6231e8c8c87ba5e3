"""Kilometres and minutes between places: the formula, unless `legs` knows better."""

from collections.abc import Sequence

import numpy as np

from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.problem import Travel

EARTH_RADIUS_KM = 6371.0

Place = tuple[float, float]


class Roads:
    """Places are numbered by their position in `places`, and each is listed once."""

    def __init__(self, travel: Travel, places: Sequence[Place]) -> None:
        self.travel = travel
        self.places = places
        self.number = {place: number for number, place in enumerate(places)}
        self._lat, self._lon = np.radians(np.array(places, dtype=float).reshape(-1, 2)).T
        self._cos_lat = np.cos(self._lat)
        given = sorted(
            (self.number[leg.origin] * len(places) + self.number[leg.to], leg.km, leg.minutes)
            for leg in travel.legs
            if leg.origin != leg.to and leg.origin in self.number and leg.to in self.number
        )
        self._keys = np.array([key for key, _, _ in given], dtype=np.int64)
        self._given = np.array([leg[1:] for leg in given], dtype=float)

    def legs(self, origin: Ints | int, to: Ints | int) -> tuple[Floats, Floats]:
        """Kilometres and minutes. The arguments broadcast."""
        travel = self.travel
        half_chord = np.sin((self._lat[to] - self._lat[origin]) / 2) ** 2 + (
            self._cos_lat[origin]
            * self._cos_lat[to]
            * np.sin((self._lon[to] - self._lon[origin]) / 2) ** 2
        )
        km = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half_chord, 1)))
        km = km * travel.road_factor
        speed = travel.speed_base + travel.speed_log * np.log(np.maximum(km, 1e-12))
        minutes = 60 * km / np.maximum(travel.speed_min, speed)
        if len(self._keys):
            keys = origin * len(self.places) + to
            at = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
            found = self._keys[at] == keys
            km = np.where(found, self._given[at, 0], km)
            minutes = np.where(found, self._given[at, 1], minutes)
        return km, minutes
