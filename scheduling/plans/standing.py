"""How bookings stand in the published plans: whether each has a pick-up that may be told."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from bookings.models import Booking, BookingStatus
from scheduling.plans.changes import outdated
from scheduling.plans.holding import current_placements
from scheduling.plans.models import Placement


class Planning(StrEnum):
    UNPUBLISHED = "unpublished"
    PLANNED = "planned"
    UNPLANNED = "unplanned"
    CHANGED = "changed"
    CANCELLED = "cancelled"


class Standing(NamedTuple):
    planning: Planning
    # Only if it is for the booking as it is now.
    placement: Placement | None = None

    @property
    def pickup(self) -> datetime | None:
        return self.placement.pickup.time if self.placement and self.placement.pickup else None


def standings(bookings: Sequence[Booking]) -> list[Standing]:
    placements = current_placements(bookings)
    for booking in bookings:
        if booking.pk in placements:
            placements[booking.pk].booking = booking
    changed = outdated(placements.values())
    return [_standing(booking, placements.get(booking.pk), changed) for booking in bookings]


def _standing(booking: Booking, placement: Placement | None, changed: set[int]) -> Standing:
    if booking.status == BookingStatus.CANCELLED:
        return Standing(Planning.CANCELLED)
    if placement is None:
        return Standing(Planning.UNPUBLISHED)
    if placement.pk in changed:
        return Standing(Planning.CHANGED)
    return Standing(Planning.PLANNED if placement.pickup else Planning.UNPLANNED, placement)
