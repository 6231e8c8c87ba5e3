"""Which two bookings can share a ride, and what that saves."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats, Ints, best_of_each, overlaps
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides, valid_rides


def may_share(instance: Instance) -> Bools:
    return instance.shared & instance.switched_on & (instance.max_bookings_per_ride > 1)


def airport_windows(instance: Instance) -> tuple[Floats, Floats]:
    """The earliest and latest that each booking's stop at the airport can be."""
    # Given legs can make a detour faster than the direct way, which leaves more to spare.
    least_extra = -instance.direct_minutes if instance.problem.travel.legs else 0
    may_wait = instance.wait_limit(slice(None), least_extra)
    due = instance.airport_time
    return due - instance.to * may_wait, due + ~instance.to * may_wait


def close_in_time(
    instance: Instance, among: Bools, *, with_others: bool = False
) -> Iterator[tuple[Ints, Ints]]:
    """Pairs whose airport stops can follow each other, or be one and the same stop.

    `with_others` allows for the handling of more bookings at the first one's stop.
    """
    opens, closes = airport_windows(instance)
    others_handling = with_others * _most_handling(instance)
    for direction in (instance.to, ~instance.to):
        sharing = np.flatnonzero(among & direction & may_share(instance))
        airports = np.unique(instance.airport[sharing])
        for here, there in product(airports, airports):
            ones = sharing[instance.airport[sharing] == here]
            others = sharing[instance.airport[sharing] == there]
            least = instance.roads.legs(here, there)[1] + instance.handling[ones] * (here != there)
            most = least + others_handling * (here != there)
            reach = opens[ones] + least, closes[ones] + most
            for i, j in overlaps(*reach, opens[others], closes[others]):
                keep = (here != there) | (i < j)
                yield ones[i[keep]], others[j[keep]]


def _most_handling(instance: Instance) -> float:
    fleets, policy = instance.fleets, instance.problem.policy
    full = (
        fleets.seats * policy.handling_minutes_per_passenger
        + fleets.luggage * policy.handling_minutes_per_luggage_unit
    )
    return float(full.max(initial=0))


def pair_rides(instance: Instance, ones: Ints, others: Ints) -> Rides:
    """The valid rides that serve the airports in the order given, and the homes in either."""
    given, swapped = np.column_stack([ones, others]), np.column_stack([others, ones])
    airports, homes = np.vstack([given, given]), np.vstack([given, swapped])
    to = instance.to[airports]
    return valid_rides(instance, np.where(to, homes, airports), np.where(to, airports, homes))


def saving_pairs(
    instance: Instance, solo_cost: Floats, pairs: Iterator[tuple[Ints, Ints]]
) -> tuple[Rides, Floats]:
    """Each pair that is cheaper together than alone, in its best stop order, with its saving."""
    nobody = np.empty(0, dtype=np.int64)
    parts, savings = [pair_rides(instance, nobody, nobody)], [np.empty(0)]
    for ones, others in pairs:
        rides = pair_rides(instance, ones, others)
        cost = instance.fleets.cheapest(rides)
        rides, cost = rides.take(np.isfinite(cost)), cost[np.isfinite(cost)]
        saving = solo_cost[rides.pickups].sum(axis=1) - cost
        parts.append(rides.take(saving > EPS))
        savings.append(saving[saving > EPS])
    rides, saving = Rides.join(parts), np.concatenate(savings)
    pair = rides.pickups.min(axis=1) * len(instance) + rides.pickups.max(axis=1)
    best = best_of_each(pair, -np.minimum(saving, 1e12).round(7), rides.bother)
    return rides.take(best), saving[best]
