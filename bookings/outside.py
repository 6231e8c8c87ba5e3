"""What bookings need from packages that they may not import. The settings say who answers."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.utils.module_loading import import_string

from bookings.models import Booking
from tinkerplan.accounts.models import User


class SoloTrip(NamedTuple):
    """A booking that rides alone. Its pick-up is what the customer is first told."""

    pickup: datetime
    km: float
    minutes: float
    # Whether the formula stands in for a road server that failed or has no route.
    fell_back: bool = False


def solo_trips(bookings: Sequence[Booking]) -> list[SoloTrip]:
    """They may be unsaved, but each needs a reference of its own."""
    return import_string(settings.SOLO_TRIPS)(bookings) if bookings else []


def vehicle_sizes() -> list[tuple[int, int]]:
    """Seats and LU of each kind of vehicle that can be had."""
    return import_string(settings.VEHICLE_SIZES)()


def picked_up(bookings: Sequence[Booking]) -> bool:
    """Whether a driver has recorded any of them as picked up or dropped off."""
    times = import_string(settings.RECORDED_TIMES)([booking.pk for booking in bookings])
    return any(one.picked_up or one.dropped_off for one in times.values())


def mark_told(bookings: Sequence[Booking], time: datetime, user: User) -> None:
    for booking in bookings:
        import_string(settings.MARK_TOLD)(booking.pk, time, user)
