"""From drafts to a plan: stops, totals, and a reason for each booking that is left."""

from collections.abc import Iterable, Sequence

import numpy as np

from scheduling.engine.drafts import Draft
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive, Method, Plan, Stop, Unplanned
from scheduling.engine.rides import Rides, course
from scheduling.engine.savings import savings
from scheduling.engine.trace import trace


def write_up(instance: Instance, method: Method, rides: Rides, drafts: Sequence[Draft]) -> Plan:
    stops = _stops(instance, rides, [ride for draft in drafts for ride in draft.chain])
    drives = [
        Drive(
            carrier=instance.fleets.names[draft.fleet][0],
            vehicle=instance.fleets.names[draft.fleet][1],
            stops=tuple(
                _stop(instance, start + offset, pickup, bookings)
                for ride, start in zip(draft.chain, draft.starts, strict=True)
                for offset, pickup, bookings in stops[ride]
            ),
        )
        for draft in sorted(drafts, key=lambda draft: (round(draft.starts[0] * 60), draft.chain))
    ]
    return plan_of(instance, method, drives)


def plan_of(instance: Instance, method: Method, drives: Sequence[Drive]) -> Plan:
    """The plan that has these drives and leaves every other booking unplanned."""
    figures = savings(instance, trace(instance, drives))
    served = {reference for drive in drives for reference in drive.references}
    staged = method in ("greedy", "two-stage")
    return Plan(
        version=1,
        method=method,
        km=_rounded(figures.km),
        cost=_rounded(figures.cost),
        solo_km=_rounded(figures.solo_km),
        combination_saved_km=_rounded(figures.combination_saved_km) if staged else None,
        matching_saved_km=_rounded(figures.matching_saved_km) if staged else None,
        drives=tuple(drives),
        unplanned=tuple(
            Unplanned(reference=reference, reason=_reason(instance, booking))
            for reference, booking in instance.number.items()
            if reference not in served
        ),
    )


def _rounded(value: float) -> float:
    return round(value, 3) + 0.0  # Adding zero turns -0.0 into 0.0.


def _stops(
    instance: Instance, rides: Rides, used: Iterable[int]
) -> dict[int, list[tuple[float, bool, list[int]]]]:
    """For each ride, its stops: minutes from the start, whether they get in, and who."""
    found: dict[int, list[tuple[float, bool, list[int]]]] = {}
    rows = np.fromiter(used, dtype=np.int64)
    sizes = (rides.pickups[rows] >= 0).sum(axis=1)
    for size in np.unique(sizes).tolist():
        same = rows[sizes == size]
        orders = rides.pickups[same, :size], rides.dropoffs[same, :size]
        way = course(instance, *orders)
        columns = (np.hstack(orders), way.new_stop, way.offsets)
        for ride, *row in zip(same.tolist(), *(c.tolist() for c in columns), strict=True):
            stops = found[ride] = []
            for position, (booking, new_stop, offset) in enumerate(zip(*row, strict=True)):
                if new_stop:
                    stops.append((offset, position < size, []))
                stops[-1][2].append(booking)
    return found


def _stop(instance: Instance, time: float, pickup: bool, bookings: list[int]) -> Stop:
    names = tuple(sorted(instance.bookings[booking].reference for booking in bookings))
    moment = instance.moment(time, min(bookings))
    return Stop(time=moment, pickup=names) if pickup else Stop(time=moment, dropoff=names)


def _reason(instance: Instance, booking: int) -> str:
    fleets = instance.fleets
    passengers, luggage = instance.passengers[booking], instance.luggage[booking]
    if not len(fleets):
        return "no carrier has a vehicle; add a carrier with a fleet"
    if passengers > fleets.seats.max():
        return (
            f"{passengers} passengers; the largest vehicle has {fleets.seats.max()} seats. "
            "Split the party into smaller bookings"
        )
    fits = fleets.fit(passengers, luggage)
    if not fits.any():
        room = fleets.luggage[fleets.seats >= passengers].max()
        return (
            f"{luggage} LU of luggage; the largest vehicle with enough seats takes {room}. "
            "Split the party into smaller bookings"
        )
    kinds = " or ".join(dict.fromkeys(fleets.names[fleet][1] for fleet in np.flatnonzero(fits)))
    return f"no {kinds} is free at that time; raise a fleet's count or add a carrier"
