"""The figures that a calibration is about, and the times that the engine makes of them."""

from typing import Self

import numpy as np
from pydantic import BaseModel

from scheduling.engine.arrays import Floats
from scheduling.engine.problem import Travel
from scheduling.engine.roads import EARTH_RADIUS_KM, Roads
from scheduling.plans.models import Policy

TRAVEL = ("road_factor", "speed_base", "speed_log", "speed_min")
HANDLING = ("handling_minutes_per_passenger", "handling_minutes_per_luggage_unit")
MARGIN = "safety_margin_percent"


class Formula(BaseModel, frozen=True):
    """Named as in the planning policy."""

    road_factor: float
    speed_base: float
    speed_log: float
    speed_min: float
    handling_minutes_per_passenger: float
    handling_minutes_per_luggage_unit: float

    @classmethod
    def of(cls, policy: Policy) -> Self:
        return cls(**{name: getattr(policy, name) for name in cls.model_fields})

    def with_values(self, names: tuple[str, ...], values: Floats | tuple[float, ...]) -> Self:
        return self.model_copy(update=dict(zip(names, map(float, values), strict=True)))

    @property
    def handling(self) -> Floats:
        return np.array([getattr(self, name) for name in HANDLING])

    def travel_minutes(self, straight_km: Floats, margin_percent: int = 0) -> Floats:
        travel = Travel(**{name: getattr(self, name) for name in TRAVEL})
        # The engine measures between places, so each distance is laid along the equator.
        places = [(0.0, lon) for lon in np.degrees(straight_km / EARTH_RADIUS_KM).tolist()]
        roads = Roads(travel.padded(margin_percent / 100), [*places, (0.0, 0.0)])
        return roads.legs(len(places), np.arange(len(places)))[1]

    def speed(self, km: Floats) -> Floats:
        return 60 * km / self.travel_minutes(km / self.road_factor)


def crow_flies(ends: Floats) -> Floats:
    """Km for each row of latitude and longitude, from and to."""
    travel = Travel(road_factor=1, speed_base=1, speed_log=0, speed_min=1)
    roads = Roads(travel, [(lat, lon) for lat, lon in ends.reshape(-1, 2).tolist()])
    origins = 2 * np.arange(len(ends))
    return roads.legs(origins, origins + 1)[0]
