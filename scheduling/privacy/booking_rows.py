"""Erasing bookings' own rows, their histories, and what the customer was told."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime

from django.utils import timezone

from bookings import bulk
from bookings.models import AirportTimeRules, Booking, Flight
from scheduling.api.models import Creation
from scheduling.plans.locking import plans_locked
from scheduling.privacy import mail
from scheduling.privacy.places import rough
from scheduling.privacy.register import EMPTIED, fields_of
from scheduling.privacy.traces import history_of
from scheduling.telling.locking import telling_locked
from scheduling.telling.models import Call, CallRequest, Confirmation, Heard, Notice
from tinkerplan.broker.clock import whole_minute
from tinkerplan.geo.osrm import Place
from tinkerplan.outbox.models import Message

# Of a history's changes. Statements and punctuality replay the first three.
KEPT_CHANGES = {
    *("status", "parts", "airport_time"),
    *("direction", "airport", "passengers", "luggage", "bags", "promise", "own_terms", "discount"),
}
ALSO_WRITTEN = (
    *("lat", "lon", "flight", "airport_time_given", "cancelled_with_flight"),
    *("told_pickup", "erased_at"),
)


@contextmanager
def all_locked() -> Iterator[None]:
    """Nobody plans, changes a booking or tells a customer. The order is that of other writers."""
    with plans_locked():
        AirportTimeRules.objects.select_for_update().get_or_create(id=1)
        with telling_locked():
            yield


def messages_of(bookings: Sequence[Booking]) -> list[Message]:
    return list(Message.objects.filter(sendings__notice__booking__in=bookings).distinct())


def erase_rows(bookings: Sequence[Booking], places: Mapping[int, Place]) -> None:
    """Hold `all_locked`. `places` has, by id, those that must match a plan that is still in use.

    The revision and the time of change stay, or statements and digests would see a changed trip.
    """
    flights = {booking.flight_id for booking in bookings if booking.flight_id}
    emptied, now = fields_of("bookings.Booking", EMPTIED), timezone.now()
    blank = Booking()
    for booking in bookings:
        for name in emptied:
            setattr(booking, name, getattr(blank, name))
        booking.lat, booking.lon = places.get(booking.pk) or rough(booking.lat, booking.lon)
        booking.flight, booking.airport_time_given = None, True
        booking.cancelled_with_flight = False
        # Its seconds would tell how far the home is from the airport.
        booking.told_pickup = whole_minute(booking.told_pickup)
        booking.erased_at = booking.erased_at or now
    bulk.update(bookings, [*emptied, *ALSO_WRITTEN])
    Flight.objects.filter(pk__in=flights, bookings=None).delete()
    _clean_histories(bookings)
    mail.delete(messages_of(bookings))
    for model in Notice, Heard, Confirmation, CallRequest, Call, Creation:
        model.objects.filter(booking__in=bookings).delete()


def _clean_histories(bookings: Sequence[Booking]) -> None:
    cleaned = []
    for entry in history_of(bookings):
        if (changes := entry.detail.get("changes", {})).keys() - KEPT_CHANGES:
            entry.detail["changes"] = {n: pair for n, pair in changes.items() if n in KEPT_CHANGES}
            cleaned.append(entry)
        elif "old" in entry.detail:
            entry.detail["old"] = _to_the_minute(entry.detail["old"])
            cleaned.append(entry)
    bulk.update(cleaned, ["detail"])


def _to_the_minute(time: str) -> str:
    return whole_minute(datetime.fromisoformat(time)).isoformat()
