"""Erasing what has passed the retention period. It can stop anywhere, and go on later."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from math import inf

from django.db import transaction
from django.db.models import Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.models import Booking
from scheduling.insight.results.digests import SealError, seal
from scheduling.plans.models import Plan
from scheduling.privacy import database, erasing, remarks
from scheduling.privacy.booking_rows import all_locked
from scheduling.privacy.expiry import expire
from scheduling.privacy.models import Retention
from scheduling.privacy.plans.in_use import placements_in_use
from scheduling.privacy.plans.old_days import erase_plans
from scheduling.privacy.traces import Traces, with_parts
from tinkerplan.broker.clock import broker_zone, moment, today
from tinkerplan.geo import geocoding

PARTIES_AT_ONCE = 200
# SQLite's waiting writers look this often whether they may.
PAUSE_SECONDS = 0.1

logger = logging.getLogger(__name__)


@dataclass
class Progress:
    parties: int = 0
    days: int = 0
    # By day, why it was left as it is.
    left: dict[date, str] = field(default_factory=dict)
    finished: bool = False


def first_day_kept(days: int) -> date:
    return today() - timedelta(days)


def parties_due(days: int) -> QuerySet[Booking]:
    midnight = moment(first_day_kept(days), broker_zone())
    return Booking.objects.filter(erased_at=None, lead=None, airport_time__lt=midnight)


def erase_old(seconds: float = inf) -> Progress:
    """The oldest day first, for about this long."""
    progress, deadline = Progress(), time.monotonic() + seconds
    for _step in _steps(progress):
        if time.monotonic() >= deadline:
            break
        time.sleep(PAUSE_SECONDS)
    else:
        progress.finished = True
    database.empty_the_log()
    return progress


def _steps(progress: Progress) -> Iterator[None]:
    yield from expire()
    day: date | None = None
    # The setting is read anew for each day, so that lengthening it stops the work at once.
    while day := _next_due(day, Retention.load().days):
        try:
            yield from _erase_day(day, progress)
            progress.days += 1
        except (SealError, erasing.RefusedError) as error:
            logger.error("The personal details of %s were not erased: %s", day, error)
            progress.left[day] = str(error)
    kept = first_day_kept(Retention.load().days)
    for remark in [remark for remark in remarks.elsewhere() if remark.last < kept]:
        with transaction.atomic():
            remarks.erase([remark])
        yield


def _next_due(after: date | None, days: int) -> date | None:
    plans = Plan.objects.filter(erased_at=None, day__lt=first_day_kept(days))
    parties = parties_due(days)
    if after:
        plans = plans.filter(day__gt=after)
        parties = parties.filter(airport_time__gte=moment(after + timedelta(1), broker_zone()))
    first = parties.order_by("airport_time").values_list("airport_time", flat=True).first()
    found = plans.aggregate(day=Min("day"))["day"], first and first.astimezone(broker_zone()).date()
    return min(filter(None, found), default=None)


def _erase_day(day: date, progress: Progress) -> Iterator[None]:
    _check_idle({day})
    seal(day)
    yield from erase_plans(day)
    hours = [moment(each, broker_zone()) for each in (day, day + timedelta(1))]
    parties = (
        Booking.objects.filter(erased_at=None, lead=None)
        .filter(airport_time__gte=hours[0], airport_time__lt=hours[1])
        .exclude(placements__plan__day__in=progress.left)
    )
    while ids := list(parties.values_list("pk", flat=True)[:PARTIES_AT_ONCE]):
        bookings = list(with_parts(ids))
        # The servers' answers have expired by now, unless the booking was entered late.
        recent = max(booking.changed_at for booking in bookings) > timezone.now() - geocoding.KEPT
        erasing.forget_places(Traces(bookings), answers=recent)
        # One that was moved here from a later day is still in that day's plans.
        erasing.keep_figures(bookings)
        with all_locked():
            ids = list(parties.filter(pk__in=ids).values_list("pk", flat=True))
            if bookings := list(with_parts(ids)):
                _check_idle(set(placements_in_use(bookings).values_list("plan__day", flat=True)))
                erasing.erase_bookings(Traces(bookings))
        progress.parties += len(ids)
        yield


def _check_idle(days: set[date]) -> None:
    if erasing.is_being_planned(days):
        raise erasing.RefusedError(_("It is being planned."))
