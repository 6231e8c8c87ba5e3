"""The back-up plan beforehand: what late landings would break. See docs/reference/board.md."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import members
from scheduling.engine.repair.breaking import Breaking
from scheduling.engine.repair.damage import Damage
from scheduling.engine.repair.late_copies import Hit, LateCopies
from scheduling.engine.repair.situation import Situation
from scheduling.engine.repair.spares import Need, Spares
from scheduling.engine.repair.vehicle_search import Lender

DELAYS = (30, 60, 120)
Flight = TypeVar("Flight", bound=Hashable)


@dataclass(frozen=True)
class Forecast(Generic[Flight]):
    minutes: int
    # By position in the layout: the flights that break the drive, each if it alone is late.
    broken: Mapping[int, Sequence[Flight]]
    # If one of those flights is late, and if all are. Then a ride's late bookings share a taxi.
    alone: Mapping[Flight, Need]
    together: Need | None

    @property
    def worst(self) -> Flight | None:
        def weight(flight: Flight) -> tuple[int, int]:
            need = self.alone[flight]
            return need.peak.vehicles, need.lacking.vehicles if need.lacking else 0

        return max(self.alone, key=weight, default=None)


def forecasts(
    layout: Layout,
    flights: Mapping[str, Flight],
    situation: Situation,
    delays: Sequence[int] = DELAYS,
) -> list[Forecast[Flight]]:
    """`flights` is by reference. A booking that is not in it, or is a To booking, is never late."""
    damage = Damage(layout, layout.instance, situation)
    left = {number for number in range(len(layout.drives)) if damage.has_left(number)}
    aboard = _landings(layout, flights, damage)
    hits = {
        (flight, minutes): [Hit(n, frozenset(bookings), minutes) for n, bookings in drives.items()]
        for minutes in delays
        for flight, drives in aboard.items()
    }
    copies = LateCopies(layout, (hit for own in hits.values() for hit in own))
    lender = Lender(layout)
    found = Breaking(layout, copies, left).broken(list(hits.values()), lender)
    breaks: dict[int, dict[Flight, list[Hit]]] = {minutes: {} for minutes in delays}
    for (flight, minutes), broken in zip(hits, found, strict=True):
        if broken:
            breaks[minutes][flight] = broken

    at_once = {minutes: _at_once(own.values(), minutes) for minutes, own in breaks.items()}
    every = {hit for m in delays for own in (at_once[m], *breaks[m].values()) for hit in own}
    spares, result = Spares(layout, copies, every, left), []
    for minutes in delays:
        by_drive, alone = defaultdict(list), {}
        for flight, broken in breaks[minutes].items():
            for hit in broken:
                by_drive[hit.drive].append(flight)
            if need := spares.need(broken, lender):
                alone[flight] = need
        together = spares.need(at_once[minutes], lender)
        result.append(Forecast(minutes, dict(by_drive), alone, together))
    return result


def _landings(
    layout: Layout, flights: Mapping[str, Flight], damage: Damage
) -> dict[Flight, dict[int, list[int]]]:
    """By flight, the first to land first, and by drive: the bookings whose ride has not begun."""
    found: dict[Flight, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for booking, order in sorted(layout.ride_of.items()):
        name = damage.name(booking)
        if layout.instance.to[booking] or name not in flights:
            continue
        if not any(damage.served(damage.name(other)) for other in members(order)):
            found[flights[name]][layout.drive_of[booking]].append(booking)
    return found


def _at_once(breaks: Collection[list[Hit]], minutes: int) -> list[Hit]:
    late: dict[int, frozenset[int]] = defaultdict(frozenset)
    for hit in (hit for own in breaks for hit in own):
        late[hit.drive] |= hit.bookings
    return [Hit(drive, bookings, minutes) for drive, bookings in late.items()]
