"""Every way to put down bookings that were taken out of a plan, before times and vehicles."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import chain, combinations_with_replacement, permutations, product
from typing import NamedTuple

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.questions.answers import PlaceKind
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import can_ride, insertions, members, own_orders
from scheduling.engine.questions.remains import mended, stripped


class Host(NamedTuple):
    """Rides that the bookings can go among: those of a drive, of a part of one, or none."""

    drive: int | None
    chain: Chain
    # The other drives that must then be written: what is left where the bookings were.
    rest: tuple[Chain, ...]


class Move(NamedTuple):
    kind: PlaceKind
    host: Host
    chain: Chain
    # Moves with one spot differ only in their stop order.
    spot: Hashable
    joins: Order = ()


class Taken:
    """A plan with some bookings taken out. They must not be of a fixed drive."""

    def __init__(self, layout: Layout, bookings: Collection[int]) -> None:
        self.layout, self.bookings = layout, tuple(sorted(bookings))
        self.catalogue = layout.catalogue.copy()
        self.sources = sorted({layout.drive_of[b] for b in bookings if b in layout.drive_of})
        self._left = {n: stripped(layout.chains[n], bookings) for n in self.sources}
        self._mended = {n: mended(self.catalogue, left) for n, left in self._left.items()}

    def hosts(self, drives: Collection[int]) -> list[Host]:
        found = []
        if (rest := self._rest()) is not None:
            found += [Host(n, self.layout.chains[n], rest) for n in drives if n not in self._left]
            found.append(Host(None, (), rest))
        for n in self.sources:
            if n in drives and self._left[n] and (rest := self._rest(but=n)) is not None:
                # What is not valid without the bookings may be so with them at another position.
                found.append(Host(n, self._left[n], rest))
                parts = self._mended[n] or ()
                found += [
                    Host(n, part, (*rest, *(other for other in parts if other != part)))
                    for part in parts
                    if part != self._left[n]
                ]
        return found

    def into_one_ride(self, hosts: Sequence[Host]) -> Iterator[Move]:
        yield from self._joining(hosts)
        alone = self.catalogue.add(own_orders(self.layout.instance, self.bookings))
        yield from self.as_rides(hosts, [alone])

    def as_rides(self, hosts: Sequence[Host], rides: Sequence[Sequence[Order]]) -> Iterator[Move]:
        """With a ride of their own for each group, which is given as its valid stop orders."""
        sequences = [ordered for picked in product(*rides) for ordered in permutations(picked)]
        for host in hosts:
            if not self.catalogue.has(host.chain):
                continue
            kind = PlaceKind.OWN_RIDE if host.chain else PlaceKind.OWN_DRIVE
            for positions in combinations_with_replacement(range(len(host.chain) + 1), len(rides)):
                spot = kind, host.drive, self._before(host, positions[0])
                for sequence in sequences:
                    longer = list(host.chain)
                    for position, order in zip(positions[::-1], sequence, strict=True):
                        longer.insert(position, order)
                    yield Move(kind, host, tuple(longer), spot)

    def present_spot(self) -> Hashable:
        """Where the bookings were, if that was in one ride."""
        rides = {self.layout.ride_of.get(booking, ()) for booking in self.bookings}
        if len(rides) > 1 or not (ride := rides.pop()):
            return None
        if mates := frozenset(ride).difference(self.bookings):
            return mates
        drive = self.sources[0]
        if not self._left[drive]:
            return PlaceKind.OWN_DRIVE, None, 0
        before = self.layout.chains[drive][: self.layout.chains[drive].index(ride)]
        return PlaceKind.OWN_RIDE, drive, sum(map(len, before))

    def _before(self, host: Host, position: int) -> int:
        """A position among the host's rides, as one in the whole drive that they are of."""
        parts = self._mended.get(host.drive) if host.drive is not None else None
        earlier = parts[: parts.index(host.chain)] if parts and host.chain in parts else ()
        return sum(map(len, chain(*earlier, host.chain[:position])))

    def _rest(self, but: int | None = None) -> tuple[Chain, ...] | None:
        rest: list[Chain] = []
        for number, parts in self._mended.items():
            if number != but:
                if parts is None:
                    return None
                rest += parts
        return tuple(rest)

    def _joining(self, hosts: Sequence[Host]) -> Iterator[Move]:
        instance = self.layout.instance
        by_size = defaultdict(list)
        for host in hosts:
            for position, order in enumerate(host.chain):
                by_size[len(order) // 2].append((host, position))
        for size, spots in by_size.items():
            orders = np.array([host.chain[position] for host, position in spots])
            groups = np.hstack([orders[:, :size], np.tile(self.bookings, (len(orders), 1))])
            if not len(rows := np.flatnonzero(can_ride(instance, groups))):
                continue
            longer = insertions(instance, orders[rows], self.bookings)[0]
            valid = defaultdict(list)
            for order in dict.fromkeys(self.catalogue.add(longer)):
                valid[frozenset(order).difference(self.bookings)].append(order)
            for host, position in (spots[row] for row in rows.tolist()):
                mates = members(host.chain[position])
                for order in valid.get(spot := frozenset(mates), ()):
                    joined = (*host.chain[:position], order, *host.chain[position + 1 :])
                    if self.catalogue.has(joined):
                        yield Move(PlaceKind.JOINS_RIDE, host, joined, spot, mates)
