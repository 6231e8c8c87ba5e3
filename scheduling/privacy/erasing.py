"""Erasing parties, wherever their details are."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from math import inf

from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.models import Booking
from scheduling.insight.period import Period
from scheduling.insight.results import digests
from scheduling.plans.models import Run, RunStatus, Slice
from scheduling.privacy import caches, database, incoming, remarks
from scheduling.privacy.booking_rows import all_locked, erase_rows, messages_of
from scheduling.privacy.plans import in_use
from scheduling.privacy.to_come import still_to_come, why_not
from scheduling.privacy.traces import Traces, with_parts
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User
from tinkerplan.geo.osrm import Place


class RefusedError(Exception):
    """The message is for the administrator."""


@dataclass
class Outcome:
    erased: list[str] = field(default_factory=list)
    # Those whose point on the map stays for now, as another booking has the same stop.
    sharing_a_stop: list[str] = field(default_factory=list)
    uploads_discarded: int = 0


def erase_on_request(leads: Collection[int], user: User | None) -> Outcome:
    """A transaction for each day. After a `RefusedError`, asking again does the rest."""
    bookings = list(with_parts(leads).filter(erased_at=None))
    outcome, by_day = Outcome(), defaultdict(list)
    if not bookings:
        return outcome
    everything = Traces(bookings)
    _check(everything)
    for lead in (booking for booking in bookings if not booking.lead_id):
        by_day[timezone.localdate(lead.airport_time)].append(lead.pk)
    # What is found by the details goes first, while a second try could still find it.
    outcome.uploads_discarded = incoming.clean_uploads(everything)
    incoming.clean_receipts(everything)
    forget_places(everything)
    try:
        for ids in by_day.values():
            _erase_day(ids, everything, user, outcome)
    finally:
        database.empty_the_log()
    return outcome


def _erase_day(leads: list[int], everything: Traces, user: User | None, outcome: Outcome) -> None:
    keep_figures(list(with_parts(leads)))
    with all_locked():
        if not (bookings := list(with_parts(leads).filter(erased_at=None))):
            return
        traces, exact = Traces(bookings), {b.pk: (b.lat, b.lon) for b in bookings}
        _check(traces)
        # One day's remark may have the number that another day's booking gave.
        traces.values = everything.values
        remarks.erase(remarks.about(traces))
        _clean_runs(traces)
        places = erase_bookings(traces)
        for lead in (booking for booking in bookings if not booking.lead_id):
            audit.record(user, "erased", lead)
            outcome.erased.append(lead.reference)
            if places.get(lead.pk) == exact[lead.pk]:
                outcome.sharing_a_stop.append(lead.reference)


def forget_places(traces: Traces, *, answers: bool = True) -> None:
    """Before the bookings, and outside the lock."""
    if answers:
        caches.forget_answers(traces)
    caches.clean_table(traces)
    caches.clean_snapshots(traces)


def keep_figures(bookings: Sequence[Booking]) -> None:
    """Insight's figures are made while the places are exact. Erasing does not outdate them."""
    for day in _days_in_use(bookings):
        digests.read(Period(day, day), digests.PARTS, inf)


def erase_bookings(traces: Traces) -> dict[int, Place]:
    """Hold `all_locked`. Returns the places that plans in use have for them, by id."""
    bookings = in_use.with_erased_housemates(traces.bookings)
    try:
        places = in_use.move_homes(bookings)
    except (ValueError, LookupError) as error:
        message = _("A stored plan of %(days)s cannot be read, so nothing of that day was erased.")
        days = ", ".join(map(str, sorted(_days_in_use(bookings))))
        raise RefusedError(message % {"days": days}) from error
    in_use.forget_names(traces)
    erase_rows(bookings, places)
    return places


def is_being_planned(days: Collection[date]) -> bool:
    """A run has read the exact places, and would store them again."""
    around = {day + timedelta(n) for day in days for n in (-1, 0)}
    return Run.objects.filter(day__in=around, status=RunStatus.RUNNING).exists()


def _days_in_use(bookings: Sequence[Booking]) -> set[date]:
    return set(in_use.placements_in_use(bookings).values_list("plan__day", flat=True))


def _check(traces: Traces) -> None:
    if waiting := still_to_come(traces.bookings):
        raise RefusedError(why_not(waiting))
    if is_being_planned(traces.days):
        raise RefusedError(
            _("One of these days is being planned. Try again when the run has ended.")
        )
    if any(message.claimed for message in messages_of(traces.bookings)):
        raise RefusedError(
            _("A message to this customer is being sent. Try again in a few minutes.")
        )


def _clean_runs(traces: Traces) -> None:
    """A log names bookings by reference, but the text of a crash could quote anything."""
    runs = Run.objects.filter(day__in=traces.days)
    Slice.objects.filter(run__in=runs).delete()
    for pk, error, log in runs.exclude(error="").values_list("pk", "error", "log"):
        if any(str(degrees) in error + log for place in traces.places for degrees in place):
            runs.filter(pk=pk).update(error=remarks.ERASED, log=remarks.ERASED)
