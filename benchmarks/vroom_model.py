"""A problem in VROOM's terms. Run as a module, with PROBLEM ROUTES SECONDS, it solves one."""

import json
import math
import sys
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scheduling.engine import files
from scheduling.engine.arrays import Floats
from scheduling.engine.instance import NO_LIMIT, Instance
from scheduling.engine.occupancy import Occupancy

EXPLORATION_LEVEL = 5
THREADS = 2
# Its matrices hold every pair of places, and their sum in metres must fit in 32 bits.
MAX_BOOKINGS = 2000
# VROOM counts in whole numbers: here tenths of a second, and metres.
TICKS_A_MINUTE = 600
SPARE_VEHICLES = 2


class Route(NamedTuple):
    fleet: int
    # A booking's number, and whether it gets in.
    steps: list[tuple[int, bool]]


def obstacle(instance: Instance) -> str | None:
    """What this problem has that the model cannot express, if anything."""
    problem, fleets = instance.problem, instance.fleets
    found = {
        "a limit on driver wait or drive length": min(
            instance.max_driver_wait, instance.max_service, instance.max_rides_per_drive
        )
        < NO_LIMIT,
        "combinations switched off": not instance.switched_on.all(),
        "handling times": instance.handling.any(),
        "a promise without a limit": (instance.allowance + instance.max_wait >= NO_LIMIT).any(),
        "rates": (fleets.per_km != 1).any() or fleets.per_minute.any() or fleets.per_drive.any(),
        "limited fleets or hours": np.isfinite(fleets.count).any() or fleets.has_hours.any(),
        "pins or a previous plan": any(
            (problem.keep_together, problem.keep_apart, problem.pinned_rides, problem.fixed_drives)
        )
        or problem.previous is not None
        or any(booking.carrier for booking in problem.bookings),
        "no bookings or no vehicles": not len(instance) or not len(fleets),
        f"more than {MAX_BOOKINGS:,} bookings": len(instance) > MAX_BOOKINGS,
    }
    return next((what for what, present in found.items() if present), None)


def windows(instance: Instance) -> tuple[Floats, Floats]:
    """For pick-up and for drop-off, each booking's first and last minute in any valid plan."""
    due, direct = instance.airport_time, instance.direct_minutes
    wait = instance.wait_limit(np.arange(len(instance)), 0)
    slack = instance.max_wait + instance.allowance
    pickup = np.where(instance.to, [due - direct - slack, due - direct], [due, due + wait])
    dropoff = np.where(instance.to, [due - wait, due], [due + direct, due + direct + slack])
    return pickup.T, dropoff.T


def vehicle_counts(instance: Instance) -> list[int]:
    """By fleet: enough for a solo drive for every booking that fits and is nearest its depot."""
    fleets, (pickup, dropoff) = instance.fleets, windows(instance)
    km = fleets.out_km[instance.start] + fleets.home_km[instance.end]
    km[~fleets.fit(instance.passengers[:, None], instance.luggage[:, None])] = np.inf
    nearest = np.isfinite(km) & (km == km.min(axis=1, keepdims=True))
    leaves = pickup[:, :1] - fleets.out_minutes[instance.start]
    returns = dropoff[:, 1:] + fleets.home_minutes[instance.end]
    counts = []
    for fleet, own in enumerate(nearest.T):
        spans = list(zip(leaves[own, fleet].tolist(), returns[own, fleet].tolist(), strict=True))
        counts.append(Occupancy(spans).peak() + SPARE_VEHICLES)
    return counts


def solve(instance: Instance, seconds: float) -> list[Route]:
    import vroom

    model, fleets = vroom.Input(), instance.fleets
    places = np.arange(len(instance.roads.places))
    km, minutes = instance.roads.legs(places[:, None], places)
    # Travel is rounded down and windows outwards, so that rounding forbids VROOM nothing.
    model.set_durations_matrix("car", np.floor(minutes * TICKS_A_MINUTE))
    model.set_costs_matrix("car", np.rint(km * 1000))

    # The third capacity counts bookings aboard, and one that is not shared takes it all.
    parties = min(instance.max_bookings_per_ride, int(fleets.seats.max()))
    owners = np.repeat(np.arange(len(fleets)), vehicle_counts(instance)).tolist()
    for number, fleet in enumerate(owners):
        depot = int(fleets.depot[fleet])
        capacity = [int(fleets.seats[fleet]), int(fleets.luggage[fleet]), parties]
        model.add_vehicle(vroom.Vehicle(number, start=depot, end=depot, capacity=capacity))

    pickup, dropoff = windows(instance)
    # VROOM's clock starts at 0, and a vehicle must have time to reach the first pick-up.
    zero = pickup.min() - minutes.max() - 1

    def step(booking: int, place: int, window: Floats) -> "vroom.ShipmentStep":
        opens, closes = (window - zero) * TICKS_A_MINUTE
        allowed = vroom.TimeWindow(math.floor(opens), math.ceil(closes))
        return vroom.ShipmentStep(booking, location=int(place), time_windows=[allowed])

    for n, booking in enumerate(instance.bookings):
        load = [booking.passengers, booking.luggage, 1 if instance.shared[n] else parties]
        model.add_shipment(
            step(n, instance.start[n], pickup[n]),
            step(n, instance.end[n], dropoff[n]),
            amount=vroom.Amount(load),
        )

    solution = model.solve(EXPLORATION_LEVEL, THREADS, timeout=timedelta(seconds=seconds))
    return [
        Route(
            owners[route["vehicle"]],
            [(s["id"], s["type"] == "pickup") for s in route["steps"][1:-1]],
        )
        for route in solution.to_dict()["routes"]
    ]


if __name__ == "__main__":
    source, target, cap = sys.argv[1:]
    routes = solve(Instance(files.read_problem(Path(source))), float(cap))
    Path(target).write_text(json.dumps(routes), encoding="utf-8")
