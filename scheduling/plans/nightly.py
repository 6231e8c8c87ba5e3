"""Starting the nightly run. It is asked for by state, so a missed one is made up by itself."""

from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from scheduling.engine.english import english
from scheduling.plans.holding import day_bookings
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Plan, PlanStatus, Policy, Run, RunStatus, Trigger
from scheduling.plans.runs import queue_again, queue_run
from tinkerplan.broker.clock import broker_zone, moment

PAUSE_AFTER_FAILING = timedelta(minutes=15)
# With those whose worker died.
MOST_NIGHTLY_ATTEMPTS = 6


def queue_nightly_runs() -> None:
    policy = Policy.load()
    for day in _days_due(policy):
        _try_again(day)
        done = Run.objects.filter(day=day, trigger=Trigger.NIGHTLY)
        if done.exists() or not day_bookings(day).own:
            continue
        with plans_locked():
            if not done.exists():
                queue_run(day, Trigger.NIGHTLY, publish=policy.auto_publish)


def _try_again(day: date) -> None:
    """After a failure, unless someone has taken the day in hand since the run was asked for."""
    later_runs = Run.objects.filter(day=day, pk__gt=OuterRef("pk"))
    later = Q(created_at__gt=OuterRef("finished_at")) | Q(published_at__gt=OuterRef("finished_at"))
    # A planner's work during the run can be the very reason that it could not publish.
    later |= Q(created_at__gt=OuterRef("created_at"), created_by__isnull=False)
    later |= Q(published_at__gt=OuterRef("created_at"), published_by__isnull=False)
    failed = Run.objects.filter(
        ~Exists(later_runs),
        ~Exists(Plan.objects.filter(later, day=day)),
        day=day,
        trigger=Trigger.NIGHTLY,
        status=RunStatus.FAILED,
        stop_requested=False,
        attempt__lt=MOST_NIGHTLY_ATTEMPTS,
        finished_at__lte=timezone.now() - PAUSE_AFTER_FAILING,
    )
    if failed.exists():
        with plans_locked():
            queue_again(failed, english("Queued again, because it failed."))


def _days_due(policy: Policy) -> list[date]:
    now, zone = timezone.now(), broker_zone()
    today = now.astimezone(zone).date()
    # A published day that has begun is on the road, and is left alone.
    under_way = Plan.objects.filter(day=today, status=PlanStatus.PUBLISHED).exists()
    days = [] if under_way else [today]
    if now >= moment(today, zone, policy.nightly_at):
        days.append(today + timedelta(1))
    return days
