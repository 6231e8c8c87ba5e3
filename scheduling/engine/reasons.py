"""Why a booking is unplanned, in words that a planner can act on."""

import numpy as np

from scheduling.engine.arrays import Ints
from scheduling.engine.combinations import may_share
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.rides import solo_rides


def why_unplanned(instance: Instance, booking: int) -> str:
    fleets, pins = instance.fleets, instance.pins
    passengers, luggage = instance.passengers[booking], instance.luggage[booking]
    if not len(fleets):
        return english("no carrier has a vehicle; add a carrier with a fleet")
    if passengers > fleets.seats.max():
        return english(
            "%(count)s passengers; the largest vehicle has %(seats)s seats. Split the party"
            " into smaller bookings",
            count=passengers,
            seats=fleets.seats.max(),
        )
    fits = fleets.fit(passengers, luggage)
    if not fits.any():
        room = fleets.luggage[fleets.seats >= passengers].max()
        return english(
            "%(count)s LU of luggage; the largest vehicle with enough seats takes %(room)s."
            " Split the party into smaller bookings",
            count=luggage,
            room=room,
        )
    if pins.unit_size[booking] > 1:
        unit = np.flatnonzero(pins.unit == pins.unit[booking])
        names = ", ".join(instance.bookings[other].reference for other in unit if other != booking)
        return english(
            "it must ride with %(references)s, but %(why)s; lift the pin",
            references=names,
            why=_why_not_as_one(instance, unit),
        )
    kinds = " or ".join(dict.fromkeys(fleets.names[fleet][1] for fleet in np.flatnonzero(fits)))
    if _too_late(instance, booking):
        return english(
            "no %(vehicles)s that leaves its depot from now on can be there in time; move "
            "the booking",
            vehicles=kinds,
        )
    if carrier := instance.bookings[booking].carrier:
        owned = any(
            fleets.names[f][0] == carrier for f in np.flatnonzero(fits & (fleets.count > 0))
        )
        if owned:
            return english(
                "it is pinned to %(carrier)s, which has no %(vehicles)s free at that time; lift"
                " the pin",
                carrier=carrier,
                vehicles=kinds,
            )
        return english(
            "it is pinned to %(carrier)s, which has no %(vehicles)s; lift the pin",
            carrier=carrier,
            vehicles=kinds,
        )
    if any(fleets.limits[fleet] for fleet in np.flatnonzero(fits)):
        return english(
            "no %(vehicles)s is available at that time; ask a carrier for another vehicle "
            "and raise its availability, or add a carrier",
            vehicles=kinds,
        )
    if (fits & (fleets.count > 0)).any() and np.isinf(_cost_alone(instance, booking)):
        return english(
            "no %(vehicles)s can be there in time within its carrier's available hours; "
            "move the booking or widen the hours",
            vehicles=kinds,
        )
    return english(
        "no %(vehicles)s is free at that time; raise a fleet's count or add a carrier",
        vehicles=kinds,
    )


def _why_not_as_one(instance: Instance, unit: Ints) -> str:
    pins, fleets = instance.pins, instance.fleets
    carriers = sorted({instance.bookings[booking].carrier or "" for booking in unit} - {""})
    if pins.apart(unit[None])[0]:
        return english("they are also kept apart")
    if not pins.allow(unit[None])[0]:
        return english("a pinned ride has only some of them")
    if len(carriers) > 1:
        return english(
            "they are pinned to different carriers (%(carriers)s)", carriers=", ".join(carriers)
        )
    if len(set(instance.to[unit])) > 1:
        return english("a ride cannot be both To and Back")
    if not instance.shared[unit].all():
        return english("one of them was promised a ride alone")
    if not may_share(instance)[unit].all() or len(unit) > instance.max_bookings_per_ride:
        return english("the policy allows no such combination")
    if not fleets.fit(instance.passengers[unit].sum(), instance.luggage[unit].sum()).any():
        return english("no vehicle has the seats and luggage space for all of them")
    return english("no free vehicle can take them together within their promises")


def _too_late(instance: Instance, booking: int) -> bool:
    """Whether the problem's `now` has passed the last moment to set out for it."""
    if instance.problem.now is None:
        return False
    fleets, ride = instance.fleets, solo_rides(instance, np.array([booking]))
    leaves = ride.latest[0] - fleets.out_minutes[ride.first[0]]
    able = fleets.fit(ride.seats[0], ride.luggage[0]) & np.isfinite(ride.surcharge[0])
    return bool(able.any() and leaves[able].max() < instance.minutes(instance.problem.now))


def _cost_alone(instance: Instance, booking: int) -> float:
    return float(instance.fleets.cheapest(solo_rides(instance, np.array([booking])))[0])
