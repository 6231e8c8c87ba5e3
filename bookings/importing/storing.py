"""Compare a file's bookings with the stored ones, and write the difference."""

from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _

from bookings.airport_time import airport_time
from bookings.creating import BATCH, create_bookings, flight_key, store_flights
from bookings.importing.errors import shorten
from bookings.importing.reading import ROWS_LISTED, Reading
from bookings.importing.rows import FLIGHT_NOTE
from bookings.models import AirportTimeRules, Booking, BookingStatus, Flight
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.broker.clock import broker_zone

# A file that lacks one of these columns leaves the stored value alone.
OPTIONAL = ["name", "phone", "email", "address", "notes", "intercontinental"]
FIELDS = [
    *OPTIONAL,
    *("direction", "airport", "flight", "airport_time", "airport_time_given", "postcode", "city"),
    *("lat", "lon", "precision", "passengers", "luggage", "promise"),
]


@dataclass
class Outcome:
    new: list[Booking] = field(default_factory=list)
    # With the names of the fields that differ.
    changed: list[tuple[Booking, list[str]]] = field(default_factory=list)
    unchanged: list[Booking] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    replaced_flights: list[int] = field(default_factory=list)


def compare(reading: Reading) -> Outcome:
    """What storing would do. Fills in on the reading's bookings what the stored ones keep."""
    references = [booking.reference for booking in reading.bookings]
    known = Booking.objects.select_related("airport", "flight", "promise").order_by()
    stored: dict[str, Booking] = {}
    for start in range(0, len(references), BATCH):
        batch = known.filter(reference__in=references[start : start + BATCH])
        stored |= {booking.reference: booking for booking in batch}
    rules, zone = AirportTimeRules.load(), broker_zone()
    outcome = Outcome()
    for booking in reading.bookings:
        old = stored.get(booking.reference)
        if old is None:
            outcome.new.append(booking)
            continue
        _keep(booking, old, reading.columns)
        if booking.flight and not booking.airport_time_given:
            # New margins are for new bookings, and for those whose flight has changed.
            booking.airport_time = (
                old.airport_time
                if _timing(booking) == _timing(old)
                else airport_time(
                    booking.direction,
                    rules=rules,
                    zone=zone,
                    flight_time=booking.flight.scheduled,
                    intercontinental=booking.intercontinental,
                )
            )
        if differences := [name for name in FIELDS if getattr(booking, name) != getattr(old, name)]:
            outcome.changed.append((booking, differences))
        else:
            outcome.unchanged.append(booking)
        if old.flight_id and "flight" in differences:
            outcome.replaced_flights.append(old.flight_id)
    if cancelled := [b.reference for b in stored.values() if b.status == BookingStatus.CANCELLED]:
        listed = ", ".join(map(shorten, cancelled[:ROWS_LISTED]))
        more = "…" if len(cancelled) > ROWS_LISTED else "."
        outcome.notes.append(_("Cancelled earlier, and still cancelled: %s") % listed + more)
    return outcome


@transaction.atomic
def store(reading: Reading, user: User | None) -> Outcome:
    if reading.refusals:
        raise ValueError("A file with refused rows is not stored.")
    # Two imports at once take turns, or both would add the same reference.
    AirportTimeRules.objects.select_for_update().get_or_create(id=1)
    outcome = compare(reading)
    create_bookings(outcome.new, user, source="import")
    changed = [booking for booking, _names in outcome.changed]
    store_flights(changed)
    # An upsert, because bulk_update builds a CASE for every cell and takes minutes.
    Booking.objects.bulk_create(
        changed, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=FIELDS
    )
    entries = [
        audit.entry(user, "changed", booking, source="import", fields=names)
        for booking, names in outcome.changed
    ]
    AuditEntry.objects.bulk_create(entries, BATCH)
    for start in range(0, len(outcome.replaced_flights), BATCH):
        batch = outcome.replaced_flights[start : start + BATCH]
        Flight.objects.filter(pk__in=batch, bookings=None).delete()
    return outcome


def _keep(booking: Booking, old: Booking, columns: set[str]) -> None:
    kept = ["id", "status", "told_pickup", "booked_at"]
    kept += [name for name in OPTIONAL if name not in columns]
    if "notes" not in columns and "flight" in columns:
        # The stored notes stay, but not a flight number that an earlier import put in them.
        kept.remove("notes")
        booking.notes = f"{FLIGHT_NOTE.sub('', old.notes)}\n{booking.notes}".strip()
    if booking.promise.name == old.promise.name:
        kept.append("promise")
    if not columns & {"lat", "lon"} and _same_address(booking, old, columns):
        kept += ["postcode", "city", "lat", "lon", "precision"]
    if booking.flight and old.flight:
        if "flight" not in columns and booking.flight.scheduled == old.flight.scheduled:
            booking.flight.number = old.flight.number
        if flight_key(booking.flight) == flight_key(old.flight):
            kept.append("flight")
    for name in kept:
        setattr(booking, name, getattr(old, name))


def _same_address(booking: Booking, old: Booking, columns: set[str]) -> bool:
    parts = columns & {"address", "postcode", "city"}
    return all(getattr(booking, part) == getattr(old, part) for part in parts)


def _timing(booking: Booking) -> tuple[object, ...]:
    scheduled = booking.flight and booking.flight.scheduled
    return booking.direction, scheduled, booking.intercontinental, booking.airport_time_given
