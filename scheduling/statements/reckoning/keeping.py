"""`drive_lines` for pages: each process works out again only the days that have changed.

Days bear on each other only through a trip that both have published, so such days are ruled
together. Closing and carrying never read from here.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import Count, F, Max, Min, Q, Sum
from django.utils import timezone

from bookings.models import BookingStatus
from scheduling.plans.answers import given_in
from scheduling.plans.models import Placement, Plan
from scheduling.statements.lines import Line
from scheduling.statements.models import Settlement, Terms
from scheduling.statements.reckoning.jobs import Job
from scheduling.statements.reckoning.ruling import jobs_between, lines_of, with_neighbours
from scheduling.trips.models import TripEvent

# Fewer are as quickly worked out again.
FEWEST_LINES_KEPT = 50
MOST_KEPT, LONGEST_KEPT = 100, timedelta(hours=1)
# A booking that is in plans further apart than this has become another trip.
SAME_TRIP = timedelta(days=2)


class Kept(NamedTuple):
    stamp: object
    since: datetime
    until: datetime
    lines: list[Line]


Days = tuple[date, ...]
_kept: dict[Days, Kept] = {}


def kept_drive_lines(first: date, last: date) -> list[Line]:
    now, span = timezone.now(), with_neighbours(first, last)
    # Taken first, so that a change during the reading is noticed the next time.
    stamps = _stamps(*span)
    groups = {days: [stamps[day] for day in days] for days in _groups(sorted(stamps), *span)}
    found = {
        days: kept
        for days, stamp in groups.items()
        if (kept := _kept.get(days)) and kept.stamp == stamp and kept.since <= now < kept.until
    }
    for missing in [list(row) for known, row in groupby(groups, found.__contains__) if not known]:
        jobs = jobs_between(missing[0][0], missing[-1][-1])
        for days in missing:
            found[days] = _ruled([job for job in jobs if job.day in days], groups[days], now)
            _keep(days, found[days])
    lines = (line for days in groups for line in found[days].lines)
    return [line for line in lines if line.day and first <= line.day <= last]


def _ruled(jobs: list[Job], stamp: object, now: datetime) -> Kept:
    ends = (form.back for job in jobs for form in job.forms if form.back > now)
    return Kept(stamp, now, min([now + LONGEST_KEPT, *ends]), lines_of(jobs, now))


def _keep(days: Days, kept: Kept) -> None:
    if len(kept.lines) >= FEWEST_LINES_KEPT:
        _kept.pop(days, None)
        _kept[days] = kept
        for oldest in list(_kept)[:-MOST_KEPT]:
            _kept.pop(oldest, None)


def _stamps(first: date, last: date) -> dict[date, list[Any]]:
    """For each published day, what changes with anything that its lines are worked out from."""
    plans = Plan.objects.filter(day__range=(first, last), published_at__isnull=False)
    rows = list(plans.values_list("day", "pk", "published_at", "erased_at"))
    if not rows:
        return {}
    terms = Terms.objects.aggregate(Count("pk"), Max("made_at"))
    stamps: dict[date, list[Any]] = defaultdict(lambda: [terms])
    for row in rows:
        stamps[row[0]].append(row)
    ids, counted = [row[1] for row in rows], (Count("pk"), Max("pk"))
    changed = Placement.objects.filter(
        Q(booking__revision__gt=1) | Q(booking__status=BookingStatus.CANCELLED), plan__in=ids
    )
    sources: list[tuple[Any, str, tuple[Any, ...]]] = [
        (given_in(pk__in=ids), "drive__plan__day", counted),
        (TripEvent.objects.filter(day__in=stamps), "day", counted),
        (changed, "plan__day", (*counted, Max("booking__changed_at"), Sum("booking__revision"))),
    ]
    for number, (source, day, figures) in enumerate(sources):
        for found in source.order_by().values_list(day).annotate(*figures):
            stamps[found[0]].append((number, found))
    # With the reason, as erasing that changes nothing else.
    settled = Settlement.objects.filter(day__in=stamps).order_by("pk")
    for found in settled.values_list("day", "pk", "made_at", "reason"):
        stamps[found[0]].append(found)
    return stamps


def _groups(days: list[date], first: date, last: date) -> Iterator[Days]:
    """In order. No trip is in two of them."""
    placed = Placement.objects.filter(
        plan__day__range=(first, last), plan__published_at__isnull=False
    )
    spans = placed.values("booking").annotate(low=Min("plan__day"), high=Max("plan__day"))
    moved = placed.filter(
        booking__in=list(spans.filter(low__lt=F("high")).values_list("booking", flat=True))
    )
    before: dict[int, date] = {}
    # For a day, the last day that it shares a trip with.
    reaches: dict[date, date] = {}
    for booking, day in moved.order_by("plan__day").values_list("booking", "plan__day"):
        if booking in before and day - before[booking] <= SAME_TRIP:
            reaches[before[booking]] = day
        before[booking] = day
    group: list[date] = []
    for day in days:
        group.append(day)
        if all(reaches.get(member, member) <= day for member in group):
            yield tuple(group)
            group = []
    if group:
        yield tuple(group)
