"""Whether today and tomorrow have been planned, as far as they should be by now."""

from datetime import date, datetime, timedelta
from typing import Literal

from django.db.models import Q
from django.utils import timezone

from bookings.models import Booking, BookingStatus
from scheduling.plans.deadline import missed_deadline
from scheduling.plans.failed_nights import is_made_good
from scheduling.plans.holding import day_bookings
from scheduling.plans.models import Plan, PlanStatus, Policy, Run, RunStatus, Trigger
from tinkerplan.broker.clock import broker_zone, moment, today

State = Literal["ok", "failed", "overdue"]

# On top of the time limit of three runs: the day before may go first, and a worker may die.
SLACK = timedelta(minutes=15)


def night_state() -> State:
    first = today()
    under_way = Plan.objects.filter(day=first, status=PlanStatus.PUBLISHED).exists()
    states = [_state(day) for day in ([] if under_way else [first]) + [first + timedelta(1)]]
    if not under_way and _left_unpublished(first):
        states.append("overdue")
    return next((state for state in states if state != "ok"), "ok")


def last_planned_at() -> datetime | None:
    return Plan.objects.order_by("-pk").values_list("created_at", flat=True).first()


def _left_unpublished(day: date) -> bool:
    """No carrier knows of a draft, so a day that begins with nothing more is as good as lost."""
    planned = Plan.objects.filter(day=day, created_at__lte=timezone.now() - SLACK)
    return planned.exists() and bool(missed_deadline(day))


def _state(day: date) -> State:
    nightly = Run.objects.filter(day=day, trigger=Trigger.NIGHTLY).defer("log").first()
    if nightly and nightly.status == RunStatus.FAILED:
        return "failed" if not is_made_good(nightly) and day_bookings(day).own else "ok"
    policy, zone = Policy.load(), broker_zone()
    due = moment(day - timedelta(1), zone, policy.nightly_at)
    long_ago = timezone.now() - SLACK - timedelta(seconds=3 * policy.time_limit_seconds)
    done = Run.objects.filter(
        Q(trigger=Trigger.NIGHTLY) | Q(finished_at__gte=due), day=day, status=RunStatus.DONE
    )
    by_hand = Plan.objects.filter(day=day, published_at__gte=due)
    if due > long_ago or done.exists() or by_hand.exists():
        return "ok"
    # A day's first booking may come long after the hour, and its run then starts late.
    waited = (
        nightly.created_at <= long_ago
        if nightly
        else Booking.objects.filter(
            status=BookingStatus.ACTIVE,
            airport_time__gte=moment(day, zone),
            airport_time__lt=moment(day + timedelta(1), zone),
            changed_at__lte=long_ago,
        ).exists()
    )
    return "overdue" if waited and day_bookings(day).own else "ok"
