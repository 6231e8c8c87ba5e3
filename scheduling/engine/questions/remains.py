"""What becomes of a drive when bookings are taken out of it."""

import math
from collections.abc import Collection
from itertools import combinations

from scheduling.engine.adoption import Order
from scheduling.engine.questions.catalogue import Catalogue, Chain
from scheduling.engine.questions.orders import members, own_orders, without


def stripped(chain: Chain, bookings: Collection[int]) -> Chain:
    return tuple(filter(None, (without(order, bookings) for order in chain)))


def mended(catalogue: Catalogue, chain: Chain) -> tuple[Chain, ...] | None:
    """These rides in the fewest valid drives, cut where that is cheapest, if they can be."""
    catalogue.add_mixed(chain)
    rides: list[Order] = []
    for order in chain:
        if (valid := _valid(catalogue, order)) is None:
            return None
        rides += valid
    parts = list(combinations(range(len(rides) + 1), 2))
    costs = catalogue.cheapest([tuple(rides[start:end]) for start, end in parts]).tolist()
    # For the rides before each position: how many drives, their cost, and the drives.
    best: dict[int, tuple[int, float, tuple[Chain, ...]]] = {0: (0, 0, ())}
    for (start, end), cost in zip(parts, costs, strict=True):
        if start in best and cost < math.inf:
            count, total, drives = best[start]
            way = count + 1, total + cost, (*drives, tuple(rides[start:end]))
            best[end] = min(best.get(end, way), way)
    return best[len(rides)][2] if len(rides) in best else None


def _valid(catalogue: Catalogue, order: Order) -> list[Order] | None:
    """The ride; or else its bookings in another order; or else a ride for each unit.

    Without the stop or the handling of the booking that left, another may arrive too early.
    """
    if order in catalogue.row:
        return [order]
    if other := _shortest(catalogue, members(order)):
        return [other]
    unit, bookings = catalogue.instance.pins.unit, sorted(members(order))
    units = dict.fromkeys(tuple(b for b in bookings if unit[b] == unit[a]) for a in bookings)
    rides = [_shortest(catalogue, group) for group in units]
    return rides if all(rides) else None


def _shortest(catalogue: Catalogue, bookings: tuple[int, ...]) -> Order:
    valid = catalogue.add(own_orders(catalogue.instance, bookings))
    return min(valid, key=lambda order: catalogue.rides.km[catalogue.row[order]], default=())
