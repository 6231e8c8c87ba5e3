"""Bookings that were cancelled or moved to another trip, with or without a new version.

An order's history is replayed up to the drive, so that no later edit changes what it earned.
"""

from collections import defaultdict
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from bookings.models import Booking, BookingStatus
from scheduling.plans.models import Placement
from scheduling.statements.reckoning.jobs import ANOTHER_TRIP, Form, Job
from tinkerplan.accounts.models import AuditEntry

# When an order was changed, and by name the value before and after.
History = list[tuple[datetime, dict[str, list[Any]]]]
# Each time that a booking went away from a drive (true), or came back to it.
Turns = list[tuple[datetime, bool]]


class Today(NamedTuple):
    lead: int | None
    part: int
    status: str
    airport_time: datetime
    changed_at: datetime


def published_bookings(first: date, last: date) -> QuerySet[Placement, Any]:
    """Their ids, as a subquery."""
    placed = Placement.objects.filter(plan__day__range=(first, last))
    return placed.filter(plan__published_at__isnull=False).values("booking")


def add_cancellations(jobs: list[Job], first: date, last: date) -> None:
    if not jobs:
        return
    # The first revision is as it was planned.
    changed = Booking.objects.filter(
        Q(revision__gt=1) | Q(status=BookingStatus.CANCELLED),
        pk__in=published_bookings(first, last),
    ).order_by()
    today = {pk: Today(*row) for pk, *row in changed.values_list("pk", *Today._fields)}
    histories: dict[int, History] = defaultdict(list)
    for order, time, changes in AuditEntry.objects.filter(
        subject_id__in=changed.values_list(Coalesce("lead", "pk")),
        subject_type=Booking._meta.label_lower,
        detail__has_key="changes",
    ).values_list("subject_id", "time", "detail__changes"):
        histories[order].append((time, changes))

    for job in jobs:
        for form in job.forms:
            if bookings := form.parties.keys() & today.keys():
                turns = {
                    b: _turns(form, b, today[b], histories[today[b].lead or b]) for b in bookings
                }
                form.gone = _gone(job, form, turns)
                if emptied := form.emptied:
                    form.words = [word for word in form.words if word.at <= emptied]


def _turns(form: Form, booking: int, today: Today, history: History) -> Turns:
    planned = form.parties[booking].airport_time
    turns: Turns = []

    def note(at: datetime, status: str, airport_time: datetime) -> None:
        away = status == BookingStatus.CANCELLED or abs(airport_time - planned) >= ANOTHER_TRIP
        if away != bool(turns and turns[-1][1]):
            turns.append((at, away))

    facts: dict[str, Any] = {"status": "", "parts": today.part, "airport_time": str(planned)}
    for at, changes in history:
        if at >= form.since:
            facts |= {name: changes[name][1] for name in facts.keys() & changes.keys()}
            # A party that has shrunk no longer needs its last taxis.
            status = BookingStatus.CANCELLED if facts["parts"] < today.part else facts["status"]
            note(at, status, datetime.fromisoformat(facts["airport_time"]))
    # For a change that the history does not have.
    note(today.changed_at, today.status, today.airport_time)
    return turns


def _gone(job: Job, form: Form, turns: dict[int, Turns]) -> dict[int, datetime]:
    # Coming back does not undo a withdrawal that has been published.
    gone = _away(turns, form.back) | _away(turns, min(form.until or form.back, form.back))
    # Nor does it send out a taxi that had nobody to leave for.
    at_start = _away(turns, form.leaves)
    if len(at_start) == len(form.parties) and not (job.set_off or job.events):
        return gone | at_start
    return gone


def _away(turns: dict[int, Turns], moment: datetime) -> dict[int, datetime]:
    """The bookings that were away at this moment, and since when."""
    found = {}
    for booking, own in turns.items():
        at, away = next((turn for turn in reversed(own) if turn[0] <= moment), (moment, False))
        if away:
            found[booking] = at
    return found
