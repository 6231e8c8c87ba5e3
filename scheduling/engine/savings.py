"""What a plan saves against solo km, and where the saving comes from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scheduling.engine.arrays import Floats, Ints
from scheduling.engine.fleets import Work
from scheduling.engine.instance import Instance
from scheduling.engine.trace import TracedDrive, TracedStop


@dataclass(frozen=True)
class Savings:
    """Combination, matching and carrier choice add up to the saving; so do customer and empty."""

    km: float
    cost: float
    solo_km: float
    # From a drive for each booking to a drive for each ride, all from the nearest carrier.
    combination_saved_km: float
    # From there to the plan's drives, still from the nearest carrier.
    matching_saved_km: float
    # From there to the carriers chosen. Below zero if a cheaper or free one is further away.
    carrier_choice_saved_km: float
    customer_saved_km: float
    empty_saved_km: float


def savings(instance: Instance, drives: Sequence[TracedDrive]) -> Savings:
    served = np.array([trip.booking for drive in drives for trip in drive.trips], dtype=np.int64)
    ends = instance.start, instance.end, instance.passengers, instance.luggage
    depot_legs = _depot_km(instance, *(column[served] for column in ends))
    solo_km = float((instance.direct_km[served] + depot_legs).sum())
    rides_km, drives_km = (
        float(nearest_km(instance, work_of(instance, runs)).sum())
        for runs in (ride_stops(drives), [drive.stops for drive in drives])
    )
    km = sum(drive.km for drive in drives)
    customer_saved = float(instance.direct_km[served].sum()) - sum(d.customer_km for d in drives)
    return Savings(
        km=km,
        cost=sum(drive.cost for drive in drives),
        solo_km=solo_km,
        combination_saved_km=solo_km - rides_km,
        matching_saved_km=rides_km - drives_km,
        carrier_choice_saved_km=drives_km - km,
        customer_saved_km=customer_saved,
        empty_saved_km=solo_km - km - customer_saved,
    )


def _depot_km(instance: Instance, first: Ints, last: Ints, seats: Ints, luggage: Ints) -> Floats:
    """A drive under way may carry what no vehicle can. Then any carrier counts as able."""
    km = instance.fleets.nearest_km(first, last, seats, luggage)
    if np.isfinite(km).all():
        return km
    return np.where(np.isinf(km), instance.fleets.nearest_km(first, last, 0 * seats, 0 * seats), km)


def ride_stops(drives: Sequence[TracedDrive]) -> list[list[TracedStop]]:
    return [
        [stop for stop in drive.stops if stop.ride == ride]
        for drive in drives
        for ride in range(len(drive.rides))
    ]


def nearest_km(instance: Instance, work: Work) -> Floats:
    """If each row were a drive from the nearest carrier able to do it."""
    return work.km + _depot_km(instance, work.first, work.last, work.seats, work.luggage)


def work_of(instance: Instance, runs: Sequence[Sequence[TracedStop]]) -> Work:
    """What each run of stops asks of a vehicle."""

    def most(load: list[int]) -> np.ndarray:
        of = load.__getitem__
        return np.array([max([sum(map(of, s.aboard)) for s in run if s.pickup]) for run in runs])

    starts = np.array([run[0].time for run in runs])
    # Within a ride the taxi seems to idle only because times are rounded to the second.
    rounding = [sum(b.idle for a, b in pairwise(run) if a.aboard) for run in runs]
    return Work(
        first=np.array([run[0].place for run in runs], dtype=np.int64),
        last=np.array([run[-1].place for run in runs], dtype=np.int64),
        km=np.array([sum(stop.km for stop in run[1:]) for run in runs]),
        minutes=np.array([run[-1].leaves for run in runs]) - starts - rounding,
        seats=most(instance.passengers.tolist()),
        luggage=most(instance.luggage.tolist()),
        earliest=starts,
        latest=starts,
        surcharge=np.zeros((len(runs), 1)),
    )
