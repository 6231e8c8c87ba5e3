"""Store new bookings, with their flights, first pick-up time and audit entry."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from bookings.models import Booking, Flight
from bookings.outside import solo_trips
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import AuditEntry, User

BATCH = 900


@transaction.atomic
def create_bookings(bookings: Sequence[Booking], user: User | None, *, source: str) -> None:
    """Their flights may be unsaved."""
    if not bookings:
        return
    store_flights(bookings)
    pickups = [trip.pickup for trip in solo_trips(bookings)]
    for booking, pickup in zip(bookings, pickups, strict=True):
        booking.told_pickup = pickup
    Booking.objects.bulk_create(bookings, BATCH)
    entries = [audit.entry(user, "added", booking, source=source) for booking in bookings]
    AuditEntry.objects.bulk_create(entries, BATCH)


def flight_key(flight: Flight) -> tuple[str, int, str, datetime]:
    return flight.number, flight.airport_id, flight.direction, flight.scheduled


def store_flights(bookings: Sequence[Booking]) -> None:
    """Give each booking with an unsaved flight the stored row, made if need be."""
    wanted = [(b, flight) for b in bookings if (flight := b.flight) and flight._state.adding]
    if not wanted:
        return
    times = [flight.scheduled for _, flight in wanted]
    stored = Flight.objects.filter(scheduled__range=(min(times), max(times))).exclude(number="")
    known = {flight_key(flight): flight for flight in stored}
    # Without a number, two flights at one time need not be the same flight.
    rows = [known.setdefault(flight_key(f), f) if f.number else f for _, f in wanted]
    Flight.objects.bulk_create({id(row): row for row in rows if row.pk is None}.values(), BATCH)
    for (booking, _), row in zip(wanted, rows, strict=True):
        booking.flight = row
