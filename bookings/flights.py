from collections.abc import Sequence

from bookings import bulk
from bookings.models import Booking, Flight


def store_flights(bookings: Sequence[Booking]) -> None:
    """Give each booking with an unsaved flight the stored row, made if need be."""
    wanted = [(b, flight) for b in bookings if (flight := b.flight) and flight._state.adding]
    if not wanted:
        return
    times = [flight.scheduled for _, flight in wanted]
    stored = Flight.objects.filter(scheduled__range=(min(times), max(times))).exclude(number="")
    known = {flight.key: flight for flight in stored}
    # Without a number, two flights at one time need not be the same flight.
    rows = [known.setdefault(f.key, f) if f.number else f for _, f in wanted]
    bulk.insert(list({id(row): row for row in rows if row.pk is None}.values()))
    for (booking, _), row in zip(wanted, rows, strict=True):
        booking.flight = row
