"""Each booking's part of a plan's kilometres, cost and savings.

What a ride saves is shared among its bookings by what each would take alone. What a drive saves
is shared among its rides in the same way.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.fleets import Work
from scheduling.engine.instance import Instance
from scheduling.engine.rides import solo_rides
from scheduling.engine.savings import nearest_km, ride_stops, work_of
from scheduling.engine.trace import TracedDrive


class Share(NamedTuple):
    booking: int
    # Its position among the drives given.
    drive: int
    direct_km: float
    solo_km: float
    km: float
    # The same three steps as in `Savings`.
    combination_saved_km: float
    matching_saved_km: float
    carrier_choice_saved_km: float
    # The steps in money, with the cheapest carrier in place of the nearest.
    solo_cost: float
    cost: float
    combination_saved_cost: float
    matching_saved_cost: float


def shares(instance: Instance, drives: Sequence[TracedDrive]) -> list[Share]:
    """One for each served booking, in the order of the drives and their pick-ups."""
    if not drives:
        return []
    rides = [ride for drive in drives for ride in drive.rides]
    served = np.concatenate(rides)
    ride_of = np.repeat(np.arange(len(rides)), [len(ride) for ride in rides])
    drive_of = np.repeat(np.arange(len(drives)), [len(drive.rides) for drive in drives])
    stages = (
        solo_rides(instance, served),
        work_of(instance, ride_stops(drives)),
        work_of(instance, [drive.stops for drive in drives]),
    )

    def steps(measure: Callable[[Instance, Work], Floats], real: Floats) -> list[Floats]:
        solo, ride, ideal = (measure(instance, work) for work in stages)
        of_ride = _parts(solo, ride_of)
        of_drive = of_ride * _parts(ride, drive_of)[ride_of]
        drive = drive_of[ride_of]
        return [solo, of_ride * ride[ride_of], of_drive * ideal[drive], of_drive * real[drive]]

    km = steps(nearest_km, np.array([d.km for d in drives]))
    cost = steps(_cheapest, np.array([d.cost for d in drives]))
    columns = (
        *(served, drive_of[ride_of], instance.direct_km[served]),
        *(km[0], km[3], km[0] - km[1], km[1] - km[2], km[2] - km[3]),
        *(cost[0], cost[3], cost[0] - cost[1], cost[1] - cost[2]),
    )
    return [Share(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def _parts(weights: Floats, group: Ints) -> Floats:
    """Each one's part of its group's total. They are equal where that is nothing."""
    total = np.bincount(group, weights)[group]
    return np.divide(weights, total, out=1 / np.bincount(group)[group], where=total > 0)


def _cheapest(instance: Instance, work: Work) -> Floats:
    """A fleet without vehicles sets the price only if no other is large enough."""
    costs = instance.fleets.plain_costs(work)
    real = np.where(instance.fleets.count > 0, costs, np.inf).min(axis=1)
    return np.where(np.isfinite(real), real, costs.min(axis=1))
