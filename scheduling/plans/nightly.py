"""Starting the nightly run. It is asked for by state, so a missed one is made up by itself."""

from datetime import date, timedelta

from django.utils import timezone

from scheduling.plans.holding import day_bookings
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Plan, PlanStatus, Policy, Run, Trigger
from scheduling.plans.runs import queue_run
from tinkerplan.broker.clock import broker_zone, moment


def queue_nightly_runs() -> None:
    policy = Policy.load()
    for day in _days_due(policy):
        done = Run.objects.filter(day=day, trigger=Trigger.NIGHTLY)
        if done.exists() or not day_bookings(day).own:
            continue
        with plans_locked():
            if not done.exists():
                queue_run(day, Trigger.NIGHTLY, publish=policy.auto_publish)


def _days_due(policy: Policy) -> list[date]:
    now, zone = timezone.now(), broker_zone()
    today = now.astimezone(zone).date()
    # A published day that has begun is on the road, and is left alone.
    under_way = Plan.objects.filter(day=today, status=PlanStatus.PUBLISHED).exists()
    days = [] if under_way else [today]
    if now >= moment(today, zone, policy.nightly_at):
        days.append(today + timedelta(1))
    return days
