"""Stored orders with their pick-up times, in a number of queries that does not grow."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from bookings.models import Booking, BookingStatus
from bookings.orders import Party, stored_parties
from bookings.outside import solo_trips
from scheduling.engine.files import as_json
from scheduling.plans.changes import _terms
from scheduling.plans.holding import current_placements
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Placement, Plan


class Planning(StrEnum):
    UNPUBLISHED = "unpublished"
    PLANNED = "planned"
    UNPLANNED = "unplanned"
    CHANGED = "changed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class ShownPart:
    booking: Booking
    solo_pickup: datetime
    planning: Planning
    published_pickup: datetime | None = None
    unplanned_reason: str = ""


@dataclass(frozen=True)
class ShownParty:
    party: Party
    parts: list[ShownPart]

    @property
    def discount(self) -> Decimal:
        return sum((part.booking.discount for part in self.parts), Decimal(0))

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
    placements = current_placements(bookings)
    for booking in bookings:
        if booking.pk in placements:
            placements[booking.pk].booking = booking
    changed = outdated(placements.values())
    parts = {
        booking.pk: _part(booking, trip.pickup, placements.get(booking.pk), changed)
        for booking, trip in zip(bookings, solo_trips(bookings), strict=True)
    }
    found = (stored[reference] for reference in references if reference in stored)
    return [ShownParty(party, [parts[row.pk] for row in party.bookings]) for party in found]


def _part(
    booking: Booking, solo: datetime, placement: Placement | None, changed: set[int]
) -> ShownPart:
    if booking.status == BookingStatus.CANCELLED:
        return ShownPart(booking, solo, Planning.CANCELLED)
    if placement is None:
        return ShownPart(booking, solo, Planning.UNPUBLISHED)
    if placement.pk in changed:
        return ShownPart(booking, solo, Planning.CHANGED)
    if placement.pickup is None:
        return ShownPart(booking, solo, Planning.UNPLANNED, None, placement.unplanned_reason)
    return ShownPart(booking, solo, Planning.PLANNED, placement.pickup.time)


def outdated(placements: Iterable[Placement]) -> set[int]:
    """The ids of those whose booking is no longer as it was planned.

    `changes_since` makes the same comparison for whole plans, and a page may touch a hundred.
    """
    wanted = list(placements)
    if not wanted:
        return set()
    now = _terms(as_json(problem_for(list({placement.booking for placement in wanted}))))
    plans = Plan.objects.filter(pk__in={placement.plan_id for placement in wanted})
    then = {
        pk: _terms(
            problem | {"bookings": [b for b in problem["bookings"] if b["reference"] in now]}
        )
        for pk, problem in plans.values_list("pk", "problem").iterator(5)
    }
    return {
        placement.pk
        for placement in wanted
        if now[placement.booking.reference]
        != then[placement.plan_id].get(placement.booking.reference)
    }
