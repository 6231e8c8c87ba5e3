"""Kilometres and minutes between places: the formula, unless `legs` knows better."""

from collections.abc import Sequence
from typing import Literal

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

    def optimistic(self, measure: Literal["km", "minutes"] = "minutes") -> "Roads":
        """Roads on which, by this measure, no leg is longer than here and no detour is shorter."""
        travel, column = self.travel, measure == "minutes"
        # Otherwise the formula's minutes do not rise ever more slowly with the distance.
        sound = measure == "km" or 0 <= travel.speed_log <= travel.speed_min
        if sound and not len(self._keys):
            return self
        plain = Roads(travel.model_copy(update={"legs": ()}), self.places)
        scale = float(sound)
        if len(self._keys):
            formula = plain.legs(*np.divmod(self._keys, len(self.places)))[column]
            scale = min(scale, (self._given[:, int(column)] / np.maximum(formula, 1e-12)).min())
        scale = max(scale, 1e-9)
        shorter = plain.travel.model_copy(update={"road_factor": scale * travel.road_factor})
        return Roads(plain.travel.padded(scale - 1) if column else shorter, self.places)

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
