"""Asking for a phone call, and logging how one went."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.utils import timezone

from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.telling.locking import telling_locked
from scheduling.telling.models import Call, CallRequest, Notice, Outcome, TellingRules
from scheduling.telling.parties import parts_of, party_id
from scheduling.telling.queueing import refresh
from scheduling.telling.rule import positions
from scheduling.telling.told import close_notices, note_heard, note_no_taxi, note_time
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.broker.clock import whole_minute


@dataclass(frozen=True)
class Shown:
    """What the caller's page said, which is all that they can have told."""

    placements: Sequence[Placement] = ()
    no_taxi: Sequence[Notice] = ()
    requests: Sequence[CallRequest] = ()


def ask_for_call(booking: Booking, reason: str) -> None:
    """The customer is on the call list until staff reach them. Asking twice changes nothing."""
    request = CallRequest(
        booking_id=party_id(booking), reason=str(reason), flight_then=booking.flight_id or 0
    )
    CallRequest.objects.bulk_create([request], ignore_conflicts=True)


def log_call(
    lead: Booking, outcome: str, user: User, *, key: UUID, shown: Shown, note: str = ""
) -> None:
    with telling_locked() as rules:
        if lead.erased_at or Call.objects.filter(key=key, outcome=outcome).exists():
            return
        told = _reached(shown, user) if outcome == Outcome.REACHED else []
        call = Call.objects.create(
            booking=lead, outcome=outcome, told=told, note=note, user=user, key=key
        )
        audit.record(user, "called", call, outcome=outcome)
        refresh([lead.pk], rules)


def is_up_to_date(lead: Booking, shown: Shown) -> bool:
    """Whether what the page showed is still the whole story."""
    timed = {placement.booking_id for placement in shown.placements}
    return not any(
        position.must_hear or (position.booking.pk in timed and not position.time)
        for position in positions(parts_of([lead.pk]), TellingRules.load())
    )


def _reached(shown: Shown, user: User) -> list[str]:
    times = {p.booking_id: whole_minute(p.pickup.time) for p in shown.placements if p.pickup}
    for booking_id, time in times.items():
        note_time(booking_id, time, user, "desk")
        close_notices(booking_id, time)
        note_heard(booking_id)
    for notice in shown.no_taxi:
        note_no_taxi(notice)
    asked = CallRequest.objects.filter(pk__in=[r.pk for r in shown.requests], ended_at=None)
    asked.update(ended_at=timezone.now())
    return [time.isoformat() for time in sorted(set(times.values()))]
