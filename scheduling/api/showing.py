"""Stored orders with their pick-up times, in a number of queries that does not grow."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from bookings.models import Booking
from bookings.orders import Party, stored_parties
from bookings.outside import SoloTrip, solo_trips
from bookings.slips import Slip, slips
from scheduling.plans.standing import Planning, Standing, standings


@dataclass(frozen=True)
class ShownPart:
    booking: Booking
    solo_pickup: datetime
    planning: Planning
    published_pickup: datetime | None = None
    unplanned_reason: str = ""
    warnings: Sequence[Slip] = ()


@dataclass(frozen=True)
class ShownParty:
    party: Party
    parts: list[ShownPart]

    @property
    def discount(self) -> Decimal:
        return self.party.discount

    @property
    def warnings(self) -> list[Slip]:
        return list(dict.fromkeys(slip for part in self.parts for slip in part.warnings))

    @property
    def solo_pickup(self) -> datetime:
        return min(part.solo_pickup for part in self.parts)

    @property
    def told_pickup(self) -> datetime:
        return min(part.booking.told_pickup for part in self.parts)

    @property
    def published_pickup(self) -> datetime | None:
        """The first taxi's, and only once all of the party has one."""
        times = [part.published_pickup for part in self.parts if part.published_pickup]
        return min(times) if len(times) == len(self.parts) else None


def shown_parties(references: Sequence[str]) -> list[ShownParty]:
    """Those that exist, in the order given."""
    stored = stored_parties(references)
    bookings = [booking for party in stored.values() for booking in party.bookings]
    shown = map(_part, bookings, solo_trips(bookings), standings(bookings))
    parts = {part.booking.pk: part for part in shown}
    found = (stored[reference] for reference in references if reference in stored)
    return [ShownParty(party, [parts[row.pk] for row in party.bookings]) for party in found]


def _part(booking: Booking, trip: SoloTrip, standing: Standing) -> ShownPart:
    reason = standing.placement.unplanned_reason if standing.placement else ""
    warnings = list(slips(booking, trip, booking.changed_at))
    return ShownPart(booking, trip.pickup, standing.planning, standing.pickup, reason, warnings)
