"""Kilometres and minutes between places: the formula, unless `legs` knows better."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.problem import Travel

EARTH_RADIUS_KM = 6371.0
# The shortest ways between this many places take a second or two, and eight times that for double.
MOST_PLACES_EXACT = 1000

Place = tuple[float, float]
Measure = Literal["km", "minutes"]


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
        self._optimistic: dict[tuple[Measure, int], Roads] = {}

    def optimistic(self, measure: Measure, most_legs: int) -> "Roads":
        """Roads on which, by this measure, no leg is longer than any way of so many legs here."""
        if self._sound(measure) and not len(self._keys):
            return self
        if (measure, most_legs) not in self._optimistic:
            self._optimistic[measure, most_legs] = _Optimistic(self, measure, most_legs)
        return self._optimistic[measure, most_legs]

    def _sound(self, measure: Measure) -> bool:
        """Whether the formula makes no detour shorter: it rises ever more slowly with distance."""
        return measure == "km" or 0 <= self.travel.speed_log <= self.travel.speed_min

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


class _Optimistic(Roads):
    """The work is put off until a leg is asked for, which for rides alone it never is."""

    def __init__(self, real: Roads, measure: Measure, most_legs: int) -> None:
        super().__init__(real.travel.model_copy(update={"legs": ()}), real.places)
        self._real, self._measure, self._most_legs = real, measure, most_legs
        self._column = int(measure == "minutes")

    def legs(self, origin: Ints | int, to: Ints | int) -> tuple[Floats, Floats]:
        found = list(super().legs(origin, to))
        if found[0].size and len(self.places) <= MOST_PLACES_EXACT:
            found[self._column] = self._shortest[origin, to]
        elif found[0].size:
            scale, rebate = self._below_the_formula
            found[self._column] = np.maximum(scale * found[self._column] - rebate, 0)
        return found[0], found[1]

    @cached_property
    def _shortest(self) -> Floats:
        """Between all places, by Floyd and Warshall's method."""
        places = np.arange(len(self.places))
        ways = self._real.legs(places[:, None], places)[self._column]
        for via in places:
            np.minimum(ways, ways[:, via, None] + ways[via], out=ways)
        return ways

    @cached_property
    def _below_the_formula(self) -> tuple[float, float]:
        """No way is shorter than the formula times a scale, less a rebate.

        The rebate covers the few legs that beat the scale. Without it, two neighbours with no
        road between them would bring the scale down to nothing.
        """
        if not self._sound(self._measure):
            return 0, 0
        given = self._real._given[:, self._column]
        formula = super().legs(*np.divmod(self._real._keys, len(self.places)))[self._column]
        ratios = np.minimum(given / np.maximum(formula, 1e-12), 1)
        choices = [
            (scale, np.sort(np.maximum(scale * formula - given, 0))[-self._most_legs :].sum())
            for scale in np.quantile(ratios, [0, 0.001, 0.01, 0.05, 0.2, 0.5, 1])
        ]
        usual = np.median(formula)
        return max(choices, key=lambda choice: choice[0] * usual - choice[1])
