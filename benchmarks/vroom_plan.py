"""VROOM's routes as a plan that the engine can measure and judge.

Only the order of its stops is kept. VROOM has no reason to avoid idling with passengers aboard,
so its own times would break our rules where other times for the same route would not.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from benchmarks.vroom_model import Route
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive, Plan, Stop
from scheduling.engine.writeup import plan_of


class _Call(NamedTuple):
    place: int
    pickup: bool
    bookings: list[int]


def as_plan(instance: Instance, routes: Sequence[Route]) -> Plan:
    return plan_of(instance, "edited", [_drive(instance, route) for route in routes])


def _drive(instance: Instance, route: Route) -> Drive:
    """Each ride without idling, and as early as it can be. If any times are valid, these are."""
    stops, place, free = [], int(instance.fleets.depot[route.fleet]), -math.inf
    for ride in _rides(_calls(instance, route)):
        offsets, elapsed = [], 0.0
        for call in ride:
            elapsed += float(instance.roads.legs(place, call.place)[1])
            offsets.append(elapsed)
            place = call.place
        start = max(free, *_earliest_starts(instance, ride, offsets))
        free = start + elapsed
        for call, offset in zip(ride, offsets, strict=True):
            time = instance.moment(start + offset, call.bookings[0])
            who = tuple(instance.bookings[booking].reference for booking in call.bookings)
            stops.append(
                Stop(time=time, pickup=who) if call.pickup else Stop(time=time, dropoff=who)
            )
    carrier, vehicle = instance.fleets.names[route.fleet]
    return Drive(carrier=carrier, vehicle=vehicle, stops=tuple(stops))


def _calls(instance: Instance, route: Route) -> Iterator[_Call]:
    """At one place, those who came in the taxi get out first. To VROOM that order is all one."""

    def place_of(step: tuple[int, bool]) -> int:
        booking, pickup = step
        return int((instance.start if pickup else instance.end)[booking])

    for place, group in groupby(route.steps, place_of):
        steps = list(group)
        boarding = {booking for booking, pickup in steps if pickup}
        steps.sort(key=lambda step: step[0] in boarding)
        for pickup, same in groupby(steps, lambda step: step[1]):
            yield _Call(place, pickup, [booking for booking, _ in same])


def _rides(calls: Iterator[_Call]) -> Iterator[list[_Call]]:
    ride, aboard = [], 0
    for call in calls:
        ride.append(call)
        aboard += len(call.bookings) if call.pickup else -len(call.bookings)
        if not aboard:
            yield ride
            ride = []


def _earliest_starts(
    instance: Instance, ride: Sequence[_Call], offsets: Sequence[float]
) -> Iterator[float]:
    """For each booking, the start before which it would be early by more than its promise."""
    got_in = {}
    for call, offset in zip(ride, offsets, strict=True):
        for booking in call.bookings:
            due = float(instance.airport_time[booking])
            if call.pickup:
                got_in[booking] = offset
            elif instance.to[booking]:
                extra = instance.extra(booking, got_in[booking], offset)
                yield due - max(0, float(instance.wait_limit(booking, extra))) - offset
            else:
                yield due - got_in[booking]
