"""Keeping each day's digest up to date, and reading a period's."""

import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta
from hashlib import blake2b
from math import inf
from random import sample
from time import monotonic
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from scheduling.engine.questions.answers import QuestionError
from scheduling.insight.period import Period
from scheduling.insight.results.models import Digest
from scheduling.insight.results.parts.discounts import DISCOUNTS
from scheduling.insight.results.parts.offers import OFFERS
from scheduling.insight.results.parts.part import Part
from scheduling.insight.results.parts.savings import SAVINGS
from scheduling.insight.results.parts.service import SERVICE
from scheduling.insight.results.tally import Stored
from scheduling.plans.models import Plan, PlanStatus

PARTS = (SAVINGS, OFFERS, SERVICE, DISCOUNTS)
# Raise it when a part comes to count differently. Sealed days keep what they have.
FORMAT = 2
DAYS_AT_ONCE = 31
# Mending a damaged plan does not change its stamp.
TRY_AGAIN_AFTER = timedelta(minutes=15)
SEAL_TRIES = 3

logger = logging.getLogger(__name__)


class SealError(Exception):
    """The day's plan could not be read, or it kept changing, so nothing was sealed."""


class _Wanted(NamedTuple):
    day: date
    part: Part
    plan_id: int
    stamp: str


@dataclass
class Reading:
    # By the name of the part, then by day.
    figures: dict[str, dict[date, Stored]]
    # Days that are missing, or not up to date yet.
    pending: set[date] = field(default_factory=set)
    unreadable: set[date] = field(default_factory=set)


def read(period: Period, parts: Collection[Part], seconds: float) -> Reading:
    """It makes what is outdated until the `seconds` are over, and at least one digest."""
    found = Reading({part.name: {} for part in parts})
    found.pending = _renew(list(period.days()), parts, monotonic() + seconds)
    rows = Digest.objects.filter(part__in=found.figures, day__range=period).order_by("day")
    for part, day, figures in rows.values_list("part", "day", "figures"):
        if figures is None:
            found.unreadable.add(day)
        else:
            found.figures[part][day] = figures
    return found


def catch_up(seconds: float) -> None:
    """For about this long: the latest days, those without a digest, and some of the others."""
    deadline = monotonic() + seconds
    sealed = Digest.objects.filter(sealed=True).values("day")
    plans = Plan.objects.filter(status=PlanStatus.PUBLISHED).exclude(day__in=sealed)
    days = list(plans.order_by("-day").values_list("day", flat=True))
    latest, older = days[: 2 * DAYS_AT_ONCE], days[2 * DAYS_AT_ONCE :]
    made = set(Digest.objects.filter(sealed=False).values_list("day", flat=True))
    # A page renews what it shows, so checking years on every turn would gain nothing.
    checked = set(sample(older, min(len(older), DAYS_AT_ONCE)))
    days = latest + [day for day in older if day in checked or day not in made]
    for first in range(0, len(days), DAYS_AT_ONCE):
        if _renew(days[first : first + DAYS_AT_ONCE], PARTS, deadline):
            return


def seal(day: date) -> None:
    """Bring the day's digest up to date for the last time. Call it before erasing its details."""
    rows = Digest.objects.filter(day=day)
    unreadable = rows.filter(figures__isnull=True)
    unreadable.delete()
    for _try in range(SEAL_TRIES):
        _renew([day], PARTS, inf)
        with transaction.atomic():
            # A slower page or worker may have written older figures since.
            list(rows.select_for_update().order_by("pk").values_list("pk"))
            if unreadable.exists():
                raise SealError(f"The published plan of {day} could not be read.")
            if not outdated([day], PARTS):
                rows.update(sealed=True)
                return
    raise SealError(f"The figures of {day} are still changing.")


def _renew(days: Collection[date], parts: Collection[Part], deadline: float) -> set[date]:
    """Returns the days that there was no time for."""
    wanted = outdated(days, parts)
    while wanted:
        _make(wanted.pop())
        if monotonic() >= deadline:
            break
    return {one.day for one in wanted}


def outdated(days: Collection[date], parts: Collection[Part]) -> list[_Wanted]:
    """Oldest first. A stamp is taken before the figures, so a change in between is not missed."""
    published = Plan.objects.filter(day__in=days, status=PlanStatus.PUBLISHED)
    plans = {row[0]: row[1:] for row in published.values_list("day", "pk", "published_at")}
    now, wanted = timezone.now(), []
    for part in parts:
        rows = Digest.objects.filter(part=part.name, day__in=days)
        sealed = set(rows.filter(sealed=True).values_list("day", flat=True))
        kept = dict(rows.exclude(good_until__lte=now).values_list("day", "stamp"))
        marks = part.marks(unsealed := plans.keys() - sealed)
        for day in unsealed:
            source = repr((FORMAT, plans[day], marks.get(day)))
            stamp = blake2b(source.encode(), digest_size=16).hexdigest()
            if stamp != kept.get(day):
                wanted.append(_Wanted(day, part, plans[day][0], stamp))
    return sorted(wanted, key=lambda one: one.day)


def _make(wanted: _Wanted) -> None:
    plan = Plan.objects.defer("problem", "solution").get(pk=wanted.plan_id)
    try:
        tally, good_until = wanted.part.make(plan)
        figures = tally.groups
    except (ValueError, LookupError, QuestionError):
        # One damaged day must not take the other days' figures with it.
        logger.exception("The %s digest of %s could not be made", wanted.part.name, plan)
        figures, good_until = None, timezone.now() + TRY_AGAIN_AFTER
    key = {"day": wanted.day, "part": wanted.part.name}
    values = {"figures": figures, "stamp": wanted.stamp, "good_until": good_until}
    if not Digest.objects.filter(**key, sealed=False).update(**values):
        Digest.objects.bulk_create([Digest(**key, **values)], ignore_conflicts=True)
