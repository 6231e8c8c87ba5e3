"""A table of valid rides in which a ride is found by its stop order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Self

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.arrays import Floats, Ints, padded
from scheduling.engine.drafts import chain_work
from scheduling.engine.instance import Instance
from scheduling.engine.questions.orders import may_combine
from scheduling.engine.rides import Rides, valid_rides

# The rides of one drive.
Chain = tuple[Order, ...]


class Catalogue:
    def __init__(self, instance: Instance) -> None:
        nobody = np.empty((0, 1), dtype=np.int64)
        self.instance = instance
        self.rides = valid_rides(instance, nobody, nobody)
        self.row: dict[Order, int] = {}

    def copy(self) -> Self:
        twin = copy(self)
        twin.row = dict(self.row)
        return twin

    def add(self, orders: Ints) -> list[Order]:
        """Take in those of these orders, all of one size, that are valid, and give them."""
        orders = orders[may_combine(self.instance, orders[:, : orders.shape[1] // 2])]
        rides = valid_rides(self.instance, *np.hsplit(orders, 2))
        valid = list(map(tuple, np.hstack([rides.pickups, rides.dropoffs]).tolist()))
        self.row |= {order: row for row, order in enumerate(valid, len(self.rides))}
        if valid:
            self.rides = Rides.join([self.rides, rides])
        return valid

    def add_mixed(self, orders: Iterable[Order]) -> None:
        by_size = defaultdict(list)
        for order in orders:
            if order not in self.row:
                by_size[len(order)].append(order)
        for same in by_size.values():
            self.add(np.array(same))

    def has(self, chain: Chain) -> bool:
        return all(order in self.row for order in chain)

    def rows(self, chains: Sequence[Chain]) -> Ints:
        return padded([[self.row[order] for order in chain] for chain in chains])

    def cheapest(self, chains: Sequence[Chain]) -> Floats:
        """What each chain costs if vehicles are plenty; infinite if it is no valid drive."""
        work, valid = chain_work(self.instance, self.rides, self.rows(chains))
        costs = np.full(len(chains), np.inf)
        costs[valid] = self.instance.fleets.cheapest(work.take(valid))
        return costs

    def bother(self, chain: Chain) -> float:
        return float(sum(self.rides.bother[self.row[order]] for order in chain))
