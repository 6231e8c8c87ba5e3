"""Trips to fit, from either source, and which of them no taxi can have made."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple, Self

import numpy as np
from django.utils.translation import gettext as _

from scheduling.engine.arrays import Floats, Ints
from scheduling.insight.calibration.formula import Formula, crow_flies
from scheduling.insight.calibration.result import LeftOut

SHORTEST_KM = 1
LONGEST_KM = 1000
SLOWEST_KMH, FASTEST_KMH = 3, 150
# Of road km to straight km. Meters and coordinates are both a little off.
LEAST_RATIO, MOST_RATIO = 0.95, 5
EXAMPLES = 5


class UnfitError(ValueError):
    """These trips give no fit. Says why, and what to do."""


class Trip(NamedTuple):
    from_lat: float
    from_lon: float
    to_lat: float
    to_lon: float
    minutes: float
    km: float = nan
    # The passengers and LU whose handling is part of `minutes`.
    passengers: float = 0
    luggage: float = 0


@dataclass(frozen=True)
class Trips:
    ends: Floats
    straight: Floats
    minutes: Floats
    km: Floats
    handled: Floats

    @classmethod
    def of(cls, trips: Sequence[Trip]) -> Self:
        rows = np.array(trips, dtype=float).reshape(-1, len(Trip._fields))
        return cls(rows[:, :4], crow_flies(rows[:, :4]), rows[:, 4], rows[:, 5], rows[:, 6:])

    def __len__(self) -> int:
        return len(self.minutes)

    def __getitem__(self, chosen: Ints | slice) -> Self:
        return type(self)(*(column[chosen] for column in vars(self).values()))

    @property
    def metered(self) -> bool:
        return not np.isnan(self.km).any()

    def road_km(self, formula: Formula) -> Floats:
        return self.km if self.metered else self.straight * formula.road_factor

    def predicted(self, formula: Formula, margin_percent: int = 0) -> Floats:
        """From the coordinates alone, as in a plan. The margin does not pad handling."""
        travel = formula.travel_minutes(self.straight, margin_percent)
        return travel + self.handled @ formula.handling


@dataclass
class Source:
    """What a file or a period has yielded."""

    trips: list[Trip] = field(default_factory=list)
    # Where each trip is to be found: its row, or its drive.
    names: list[str] = field(default_factory=list)
    # Stops that were timed by themselves: minutes, passengers and LU.
    stops: list[tuple[float, float, float]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refused: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, name: str, trip: Trip) -> None:
        self.names.append(name)
        self.trips.append(trip)

    def screened(self) -> tuple[Trips, list[LeftOut]]:
        """The trips that may be true, and the rest by reason, the commonest first."""
        trips = Trips.of(self.trips)
        good, refused = np.ones(len(trips), dtype=bool), dict(self.refused)
        for reason, found in _absurd(trips).items():
            refused[reason] = [self.names[at] for at in np.flatnonzero(good & found)]
            good &= ~found
        left_out = [
            LeftOut(reason=reason, count=len(names), examples=[*dict.fromkeys(names)][:EXAMPLES])
            for reason, names in refused.items()
            if names
        ]
        return trips[np.flatnonzero(good)], sorted(left_out, key=lambda one: -one.count)


def too_short() -> str:
    return _("Shorter than %d km as the crow flies") % SHORTEST_KM


def _absurd(trips: Trips) -> dict[str, np.ndarray]:
    straight, hours = trips.straight, trips.minutes / 60
    km = trips.km if trips.metered else straight
    return {
        too_short(): straight < SHORTEST_KM,
        _("Longer than %d km as the crow flies") % LONGEST_KM: straight > LONGEST_KM,
        _("It takes no time, or ends before it starts"): hours <= 0,
        _("The distance is less than as the crow flies"): km < LEAST_RATIO * straight,
        _("The distance is over %d times that as the crow flies") % MOST_RATIO: (
            km > MOST_RATIO * straight
        ),
        _("Faster than %d km/h") % FASTEST_KMH: km > FASTEST_KMH * hours,
        _("Slower than %d km/h") % SLOWEST_KMH: km < SLOWEST_KMH * hours,
    }
