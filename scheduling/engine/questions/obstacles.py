"""The drive that comes nearest to having some bookings together, and what it breaks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, permutations

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive, Stop
from scheduling.engine.questions.answers import Trial
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import members, own_orders
from scheduling.engine.questions.trial import Workbench
from scheduling.engine.violations import Rule, Violation

# Another carrier or vehicle may mend these.
OF_THE_FLEET = (Rule.PINNED_CARRIER, Rule.AVAILABLE_HOURS, Rule.FLEET_COUNT)
# No stop order and no time mends these, so they are named first.
OUTRIGHT = (
    Rule.FIXED_DRIVE,
    Rule.KEEP_APART,
    Rule.PINNED_RIDE,
    Rule.DIRECTION,
    Rule.NOT_SHARED,
    Rule.SWITCHED_OFF,
    Rule.SEATS,
    Rule.LUGGAGE,
    Rule.BOOKINGS_PER_RIDE,
    Rule.RIDES_PER_DRIVE,
)


def nearest(layout: Layout, groups: Sequence[Sequence[int]]) -> Trial:
    """Of the drives with a ride for each group. The main obstacle is its first violation."""
    instance, fleets = layout.instance, layout.instance.fleets
    if not len(fleets):
        return Trial((Violation(Rule.FLEET_COUNT, "no carrier has a vehicle"),))
    bench = Workbench(layout, layout.names(booking for group in groups for booking in group))
    seats, luggage = (
        max(load[list(group)].sum() for group in groups)
        for load in (instance.passengers, instance.luggage)
    )
    lacking = np.maximum(luggage - fleets.luggage, 0), np.maximum(seats - fleets.seats, 0)
    roomiest = int(np.lexsort(lacking)[0])

    def trial(chain: Chain, fleet: int) -> Trial:
        return bench.trial(_drive(instance, chain, fleet), {})

    def best(chains: Sequence[Chain]) -> list[Chain]:
        """Those that break the least, whoever drives them."""
        misses = [_miss(trial(chain, roomiest))[0] for chain in chains]
        return [chain for chain, miss in zip(chains, misses, strict=True) if miss == min(misses)]

    def orders(group: Sequence[int]) -> list[Chain]:
        return [(tuple(order),) for order in own_orders(instance, group, few=True).tolist()]

    if len(groups) == 1:
        chains = best(orders(groups[0]))
    else:
        chains = best(list(permutations(best(orders(group))[0][0] for group in groups)))
    able = np.flatnonzero(fleets.fit(seats, luggage)).tolist() or [roomiest]
    found = min((trial(chain, fleet) for chain in chains[:2] for fleet in able), key=_miss)
    return replace(found, violations=tuple(sorted(found.violations, key=_weight)))


def _miss(trial: Trial) -> tuple[float, int, float, float]:
    """Minutes too many; then what the fleet is to blame for; then the cost."""
    in_minutes = (v for v in trial.violations if v.rule not in (*OF_THE_FLEET, *OUTRIGHT))
    of_fleet = [v for v in trial.violations if v.rule in OF_THE_FLEET]
    return (
        round(sum(v.excess or 0 for v in in_minutes), 1),
        # The carrier that a booking is pinned to has the real obstacle.
        sum(len(OF_THE_FLEET) if v.rule == Rule.PINNED_CARRIER else 1 for v in of_fleet),
        sum(v.excess or 0 for v in of_fleet),
        trial.cost,
    )


def _weight(violation: Violation) -> tuple[int, float]:
    if violation.rule in OUTRIGHT:
        return OUTRIGHT.index(violation.rule), 0
    return len(OUTRIGHT) + (violation.rule in OF_THE_FLEET), -(violation.excess or 0)


def _drive(instance: Instance, chain: Chain, fleet: int) -> Drive:
    carrier, vehicle = instance.fleets.names[fleet]
    stops = tuple(stop for order in chain for stop in _stops(instance, order))
    return Drive(carrier=carrier, vehicle=vehicle, stops=stops)


def _stops(instance: Instance, order: Order) -> list[Stop]:
    stops, pickups = [], members(order)
    for side, bookings, ends in (
        ("pickup", pickups, instance.start),
        ("dropoff", order[len(pickups) :], instance.end),
    ):
        for _, together in groupby(bookings, key=ends.item):
            names = sorted(instance.bookings[booking].reference for booking in together)
            stops.append(Stop.model_validate({"time": instance.bookings[0].time, side: names}))
    return stops
