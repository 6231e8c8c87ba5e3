"""Storing drafts: new bookings, changes to stored ones, and the history of both."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bookings import bulk
from bookings.checking import OrderError
from bookings.course import is_outdated, reported_flights
from bookings.drafting import Draft, Drafter
from bookings.flights import store_flights
from bookings.history import differences, new_discount
from bookings.models import AirportTimeRules, Booking, BookingStatus, Flight
from bookings.orders import Order, stored_parties
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User

BATCH = 900
# Only telling the customer moves the told pick-up, and that may have happened since drafting.
# Writing the unique `lead` and `part` takes a lock on PostgreSQL that deadlocks with publishing.
NOT_UPDATED = ("id", "reference", "lead", "part", "booked_at", "told_pickup", "link_number")
# Each failed attempt means that another writer succeeded.
MOST_ATTEMPTS = 10
T = TypeVar("T")


class StaleError(Exception):
    """Someone else added or changed these orders after they were drafted. Draft them again."""

    def __init__(self, references: list[str]) -> None:
        super().__init__(", ".join(references))
        self.references = references


@dataclass
class Outcome:
    new: list[Draft] = field(default_factory=list)
    # With what differs: by name, the value before and after.
    changed: list[tuple[Draft, dict[str, list[object]]]] = field(default_factory=list)
    unchanged: list[Draft] = field(default_factory=list)


def compare(drafts: Sequence[Draft]) -> Outcome:
    """What saving would do."""
    outcome = Outcome()
    for draft in drafts:
        if draft.old is None:
            outcome.new.append(draft)
        elif changes := differences(draft.old, draft):
            outcome.changed.append((draft, changes))
        else:
            outcome.unchanged.append(draft)
    return outcome


@transaction.atomic
def save(drafts: Sequence[Draft], user: User | None, *, source: str) -> Outcome:
    """All or nothing. New and changed drafts must have been quoted.

    Raises StaleError, or OrderError for an outward trip that does not exist.
    """
    # Two writers take turns, or both would add the same reference.
    AirportTimeRules.objects.select_for_update().get_or_create(id=1)
    _check_still_current(drafts)
    _check_reports(drafts)
    outcome = compare(drafts)
    written = outcome.new + [draft for draft, _changes in outcome.changed]
    for draft in written:
        if not draft.trips:
            raise ValueError(f"{draft.order.reference} has not been quoted.")
        if draft.lead.promise.pk is None:
            draft.lead.promise.save()
        for booking in draft.bookings:
            booking.promise = draft.lead.promise
    store_flights([booking for draft in written for booking in draft.bookings])
    _write(outcome, written)
    entries = [audit.entry(user, "added", draft.lead, source=source) for draft in outcome.new]
    entries += [
        audit.entry(
            user,
            _action(draft, changes),
            draft.lead,
            source=source,
            changes=changes | new_discount(draft),
        )
        for draft, changes in outcome.changed
    ]
    bulk.insert(entries)
    _forget_flights(outcome)
    return outcome


def save_orders(orders: Sequence[Order], user: User | None, *, source: str) -> Outcome:
    """Draft, quote and save, for callers that show nothing in between."""
    drafter, orders = Drafter(), [order.tidied() for order in orders]
    stored = stored_parties(order.reference for order in orders)
    drafts = [drafter.draft(order, stored.get(order.reference)) for order in orders]
    drafter.quote(drafts)
    return save(drafts, user, source=source)


def retried(attempt: Callable[[], T]) -> T:
    """Start again whenever someone else stored something between reading and writing.

    In the end it raises StaleError.
    """
    for _attempt in range(MOST_ATTEMPTS - 1):
        with suppress(StaleError):
            return attempt()
    return attempt()


def _check_reports(drafts: Sequence[Draft]) -> None:
    """A report raises the revisions of a flight's bookings, but not of those about to join it."""
    reported = reported_flights()
    stale = [
        draft.order.reference
        for draft in drafts
        if (flight := draft.lead.flight)
        and not (draft.old and flight.pk and flight.pk == draft.old.lead.flight_id)
        and is_outdated(draft.course, flight, reported)
    ]
    if stale:
        raise StaleError(stale)


def _check_still_current(drafts: Sequence[Draft]) -> None:
    drafted = {d.order.reference: d.old.lead.revision if d.old else None for d in drafts}
    if len(drafted) < len(drafts):
        raise ValueError("Two drafts have one reference.")
    # Erasing leaves the revision alone, as it changes nothing about the trip.
    stored = _values(list(drafted), "revision", erased_at=None)
    if stale := [name for name, revision in drafted.items() if stored.get(name) != revision]:
        raise StaleError(stale)


def _values(references: list[str], column: str, **only: None) -> dict[str, int]:
    found: dict[str, int] = {}
    for start in range(0, len(references), BATCH):
        rows = Booking.objects.filter(reference__in=references[start : start + BATCH], lead=None)
        found.update(rows.filter(**only).order_by().values_list("reference", column))
    return found


def _write(outcome: Outcome, written: list[Draft]) -> None:
    bulk.insert([draft.lead for draft in outcome.new])
    updated = [row for draft, _changes in outcome.changed for row in _take_over(draft)]
    for draft in written:
        for booking in draft.bookings[1:]:
            booking.lead_id = draft.lead.pk
    bulk.insert([b for d in written for b in d.bookings if b.pk is None])

    returns = [draft for draft in written if draft.order.outward]
    outward = _values([draft.order.outward for draft in returns], "id")
    for draft in returns:
        if draft.order.outward not in outward or draft.order.outward == draft.order.reference:
            remedy = _("No other booking has this reference.")
            raise OrderError(draft.order.reference, [("outward", remedy)])
        draft.lead.outward_id = outward[draft.order.outward]
    updated += [draft.lead for draft in returns if draft.old is None]
    names = [column.name for column in Booking._meta.fields if column.name not in NOT_UPDATED]
    bulk.update(updated, names)


def _take_over(draft: Draft) -> list[Booking]:
    """Give the draft's bookings the stored rows, and cancel the rows that are left over."""
    assert draft.old
    rows, spare = draft.old.rows, draft.old.rows[len(draft.bookings) :]
    revision, now = draft.old.lead.revision + 1, timezone.now()
    for booking, row in zip(draft.bookings, rows, strict=False):
        booking.pk, booking.told_pickup = row.pk, row.told_pickup
    for booking in draft.bookings[len(rows) :]:
        booking.told_pickup = rows[0].told_pickup
        # Read again, because the link may have been replaced since drafting.
        booking.link_number = _values([rows[0].reference], "link_number")[rows[0].reference]
    for row in spare:
        row.status, row.parts = BookingStatus.CANCELLED, len(draft.bookings)
        row.cancelled_with_flight = False
    for booking in (*draft.bookings, *spare):
        booking.revision, booking.changed_at = revision, now
    return [*draft.bookings[: len(rows)], *spare]


def _action(draft: Draft, changes: dict[str, list[object]]) -> str:
    if "status" not in changes:
        return "changed"
    return "cancelled" if draft.lead.status == BookingStatus.CANCELLED else "restored"


def _forget_flights(outcome: Outcome) -> None:
    before = {row.flight_id for d, _changes in outcome.changed if d.old for row in d.old.rows}
    numbers = [number for number in before if number]
    for start in range(0, len(numbers), BATCH):
        Flight.objects.filter(pk__in=numbers[start : start + BATCH], bookings=None).delete()
