"""The drive that comes nearest to having some bookings together, and what it breaks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from scheduling.engine.english import english
from scheduling.engine.questions.answers import Trial
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import own_orders
from scheduling.engine.questions.trial import Workbench, untimed
from scheduling.engine.questions.vehicles import by_room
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
        return Trial((Violation(Rule.FLEET_COUNT, english("no carrier has a vehicle")),))
    bench = Workbench.without(layout, layout.names(b for group in groups for b in group))
    seats, luggage = (
        max(load[list(group)].sum() for group in groups)
        for load in (instance.passengers, instance.luggage)
    )
    roomiest = int(by_room(fleets, seats, luggage)[0])

    def trial(chain: Chain, fleet: int) -> Trial:
        return bench.trial(untimed(instance, chain, fleet), {})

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
