"""Finding the drives that are worth more, at the master's prices, than they cost."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scheduling.engine import chaining
from scheduling.engine.arrays import (
    Bools,
    Floats,
    Ints,
    Table,
    best_of_each,
    first_of_each,
    stacked,
)
from scheduling.engine.chaining import ARC, COST, OUT, PARENT, RIDE, SOON, UNHURRIED
from scheduling.engine.drafts import Drafts
from scheduling.engine.instance import Instance
from scheduling.engine.joint.compiling import compiled
from scheduling.engine.joint.network import Network
from scheduling.engine.rides import Rides
from scheduling.engine.succession import Arcs, TooManyError

# In a round: the labels kept for a ride, and the drives offered that end with one booking.
LABELS_EACH = 12
# Waits and dense days multiply the labels, and more of them then cost much time and find little.
FEW_LABELS_EACH = 4
DENSE_ARCS = 3_000_000
OFFERS_EACH = 2
# A round follows this many random arcs for each ride, and the arcs that were of use lately.
ARCS_TRIED_EACH = 20
ROUNDS_WARM = 4
MOST_LABELS = 4_000_000
# More make a tighter bound where promises allow waits. Without waits it is rarely reached.
LABELS_FOR_BOUND = 32


@dataclass(frozen=True)
class Prices:
    # What serving each booking is worth.
    bookings: Floats
    # By fleet: moments at which a vehicle is scarce, and the running total of their prices.
    moments: dict[int, tuple[Floats, Floats]]
    # All open bookings less all free vehicles.
    worth: float = 0

    def reduced(self, rides: Rides, drafts: Drafts) -> Floats:
        """What each draft costs above its worth."""
        rows, bookings = drafts.served(rides)
        reduced = drafts.cost - np.bincount(rows, self.bookings[bookings], len(drafts))
        for fleet in self.moments:
            own = drafts.fleet == fleet
            reduced[own] += self.of_vehicle(fleet, drafts.leaves[own], drafts.returns[own])
        return reduced

    def of_vehicle(self, fleet: int, leaves: Floats, returns: Floats) -> Floats | float:
        if fleet not in self.moments:
            return 0.0
        times, total = self.moments[fleet]
        paid = total[np.searchsorted(times, returns)] - total[np.searchsorted(times, leaves)]
        return np.maximum(paid, 0)


@dataclass(frozen=True)
class Offers(Table):
    chains: Ints
    fleet: Ints
    # Cost less worth: a drive below zero improves the master.
    reduced: Floats
    # The first booking of the last ride. No two drives of a plan have the same.
    key: Ints


class Pricer:
    def __init__(self, instance: Instance, network: Network) -> None:
        self.instance, self.network = instance, network
        self.fleets = _needed_fleets(instance)
        self._room = 8 * len(network.nodes) + 16
        # For each arc, for how many more rounds it is looked at because a good chain used it.
        self._warm = np.zeros(len(network.arcs), dtype=np.int8)

    def best(self, prices: Prices, open_: Bools, random: np.random.Generator | None) -> Offers:
        """Improving drives of the open bookings; with `random`, along some of the arcs only."""
        arcs = self.network.arcs
        share = ARCS_TRIED_EACH * len(self.network.nodes) / max(1, len(arcs))
        if random is None or share > 0.5:
            return self._best(prices, open_, arcs)[0]
        self._warm[self._warm > 0] -= 1
        self._warm[random.integers(len(arcs), size=int(share * len(arcs)))] |= 1
        tried = np.flatnonzero(self._warm)
        offers, used = self._best(prices, open_, arcs.take(tried))
        self._warm[tried[used]] = ROUNDS_WARM
        return offers

    def shortfall(self, prices: Prices, open_: Bools) -> float:
        """The most that all drives of one plan together can be worth above their cost."""
        nodes, worst = self.network.nodes, np.zeros(len(self.instance))
        for fleet, ride_cost in self._ride_costs(prices, open_):
            numbers, links = self._labels(fleet, self.network.arcs, ride_cost, LABELS_FOR_BOUND)
            reduced = self._completed(prices, fleet, numbers, links)
            np.minimum.at(worst, nodes.pickups[links[:, RIDE], 0], reduced)
        return -float(worst.sum())

    def every(self, prices: Prices, open_: Bools, ceiling: float, most: int) -> Ints:
        """All chains with a reduced cost up to the ceiling, unless they are more than `most`."""
        chains = np.empty((0, 1), dtype=np.int64)
        for fleet, ride_cost in self._ride_costs(prices, open_):
            worth = ceiling - self._to_go(fleet, ride_cost)
            numbers, links = self._labels(fleet, self.network.arcs, ride_cost, 0, worth, 50 * most)
            reduced = self._completed(prices, fleet, numbers, links)
            likely = np.flatnonzero(reduced <= ceiling)
            # Bit by bit: where they are far too many, the first few show it.
            for part in np.array_split(likely, 1 + len(likely) // (2 * most)):
                chains = stacked([chains, self._offers(fleet, links, reduced, part).chains])
                if len(chains := chains[first_of_each(chains)]) > most:
                    raise TooManyError
        return chains

    def _best(self, prices: Prices, open_: Bools, arcs: Arcs) -> tuple[Offers, Bools]:
        """The offers, and the arcs that the labels came by."""
        found = []
        used = np.zeros(len(arcs), dtype=bool)
        few = self.network.waits or len(self.network.arcs) > DENSE_ARCS
        most_each = FEW_LABELS_EACH if few else LABELS_EACH
        for fleet, ride_cost in self._ride_costs(prices, open_):
            numbers, links = self._labels(fleet, arcs, ride_cost, most_each)
            used[links[links[:, PARENT] >= 0, ARC]] = True
            reduced = self._completed(prices, fleet, numbers, links)
            good = np.flatnonzero(reduced < 0)
            keys = self.network.nodes.pickups[links[good, RIDE], 0]
            best = good[best_of_each(keys, reduced[good], most=OFFERS_EACH)]
            found.append(self._offers(fleet, links, reduced, best))
        offers = self._joined(found)
        return offers.take(best_of_each(offers.key, offers.reduced, most=OFFERS_EACH)), used

    def _ride_costs(self, prices: Prices, open_: Bools) -> Iterator[tuple[int, Floats]]:
        fleets, nodes = self.instance.fleets, self.network.nodes
        worth = np.append(np.where(open_, prices.bookings, -np.inf), 0)[nodes.pickups].sum(axis=1)
        for fleet in self.fleets:
            surcharge = nodes.surcharge[:, min(fleet, nodes.surcharge.shape[1] - 1)]
            cost = fleets.running_cost(nodes.km, nodes.minutes, fleet) + surcharge - worth
            yield fleet, np.where(fleets.fit(nodes.seats, nodes.luggage, fleet), cost, np.inf)

    def _labels(
        self,
        fleet: int,
        arcs: Arcs,
        ride_cost: Floats,
        most_each: int,
        worth: Floats | None = None,
        room: int = MOST_LABELS,
    ) -> tuple[Floats, Ints]:
        instance, fleets, nodes = self.instance, self.instance.fleets, self.network.nodes
        out_minutes = fleets.out_minutes[nodes.first, fleet]
        into = np.searchsorted(arcs.target, np.arange(len(nodes) + 1))
        while True:
            numbers, links = np.empty((self._room, 6)), np.empty((self._room, 4), dtype=np.int64)
            count = compiled(chaining.label_chains, chaining.follow)(
                *(into, arcs.source, arcs.km, arcs.minutes),
                *(nodes.earliest, nodes.latest, nodes.minutes, nodes.pickups, ride_cost),
                *(fleets.cost(fleets.out_km[nodes.first, fleet], out_minutes, fleet), out_minutes),
                np.full(len(nodes), np.inf) if worth is None else worth,
                *(float(fleets.per_km[fleet]), float(fleets.per_minute[fleet])),
                *(float(instance.max_driver_wait), float(instance.max_service)),
                instance.max_rides_per_drive,
                bool(fleets.count[fleet] < np.inf or fleets.has_hours[fleet]),
                *(most_each == LABELS_FOR_BOUND, most_each, numbers, links),
            )
            if count >= 0:
                return numbers[:count], links[:count]
            if self._room >= room:
                raise TooManyError
            self._room *= 4

    def _home_cost(self, fleet: int) -> Floats:
        fleets, last = self.instance.fleets, self.network.nodes.last
        return fleets.running_cost(
            fleets.home_km[last, fleet], fleets.home_minutes[last, fleet], fleet
        )

    def _completed(self, prices: Prices, fleet: int, numbers: Floats, links: Ints) -> Floats:
        """Each label's reduced cost if it drives home now; where it can shift, a low estimate."""
        fleets, nodes, ride = self.instance.fleets, self.network.nodes, links[:, RIDE]
        reduced = numbers[:, COST] + self._home_cost(fleet)[ride]
        if fleet in prices.moments or fleets.has_hours[fleet]:
            minutes = (
                numbers[:, OUT] + (nodes.minutes + fleets.home_minutes[nodes.last, fleet])[ride]
            )
            earliest, latest = (numbers[:, n] - numbers[:, OUT] for n in (SOON, UNHURRIED))
            reduced += prices.of_vehicle(fleet, latest, earliest + minutes)
            reduced[~fleets.in_hours(earliest, latest, minutes, fleet)] = np.inf
        return reduced

    def _to_go(self, fleet: int, ride_cost: Floats) -> Floats:
        """The least that the rest of a drive can add after each ride, whatever its length."""
        arcs, home = self.network.arcs, self._home_cost(fleet)
        price = (
            self.instance.fleets.running_cost(arcs.km, arcs.minutes, fleet) + ride_cost[arcs.target]
        )
        to_go = home
        while True:
            better = home.copy()
            np.minimum.at(better, arcs.source, price + to_go[arcs.target])
            if np.array_equal(better, to_go):
                return to_go
            to_go = better

    def _offers(self, fleet: int, links: Ints, reduced: Floats, chosen: Ints) -> Offers:
        depth = links[chosen, chaining.DEPTH]
        chains = np.full((len(chosen), depth.max(initial=1)), -1)
        rows, label = np.arange(len(chosen)), chosen
        while len(rows):
            chains[rows, links[label, chaining.DEPTH] - 1] = self.network.rows[links[label, RIDE]]
            label = links[label, PARENT]
            rows, label = rows[label >= 0], label[label >= 0]
        key = self.network.nodes.pickups[links[chosen, RIDE], 0]
        return Offers(chains, np.full(len(chosen), fleet), reduced[chosen], key)

    def _joined(self, parts: list[Offers]) -> Offers:
        none = np.empty(0, dtype=np.int64)
        return Offers.join([Offers(none.reshape(0, 1), none, np.empty(0), none), *parts])


def _needed_fleets(instance: Instance) -> list[int]:
    """A fleet adds nothing if its carrier has another, without limit, as large and as cheap."""
    fleets = instance.fleets

    def covers(one: int, other: int) -> bool:
        rates = fleets.per_km, fleets.per_minute, fleets.per_drive
        return bool(
            fleets.names[one][0] == fleets.names[other][0]
            and fleets.count[one] == np.inf
            and fleets.fit(fleets.seats[other], fleets.luggage[other], one)
            and all(rate[one] <= rate[other] for rate in rates)
        )

    return [
        fleet
        for fleet in range(len(fleets))
        if fleets.count[fleet] > 0
        and not any(covers(larger, fleet) for larger in range(fleet + 1, len(fleets)))
    ]
