"""Why a booking is unplanned, in words that a planner can act on."""

import numpy as np

from scheduling.engine.instance import Instance
from scheduling.engine.rides import solo_rides


def why_unplanned(instance: Instance, booking: int) -> str:
    fleets, pins = instance.fleets, instance.pins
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
    if pins.unit_size[booking] > 1:
        others = [b for b in np.flatnonzero(pins.unit == pins.unit[booking]) if b != booking]
        names = ", ".join(instance.bookings[other].reference for other in others)
        return (
            f"it must ride with {names}, but no free vehicle can take them together within "
            "their promises and pins; lift the pin"
        )
    kinds = " or ".join(dict.fromkeys(fleets.names[fleet][1] for fleet in np.flatnonzero(fits)))
    if carrier := instance.bookings[booking].carrier:
        return f"it is pinned to {carrier}, which has no {kinds} free at that time; lift the pin"
    if (fits & (fleets.count > 0)).any() and np.isinf(_cost_alone(instance, booking)):
        return (
            f"no {kinds} can be there in time within its carrier's available hours; "
            "move the booking or widen the hours"
        )
    return f"no {kinds} is free at that time; raise a fleet's count or add a carrier"


def _cost_alone(instance: Instance, booking: int) -> float:
    return float(instance.fleets.cheapest(solo_rides(instance, np.array([booking])))[0])
