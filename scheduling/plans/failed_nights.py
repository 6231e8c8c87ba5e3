"""Telling planners by e-mail, at once, that the nightly run went wrong."""

from datetime import datetime, timedelta

from django.urls import reverse

from scheduling.plans.models import LIVE, Plan, PlanStatus, Run, RunStatus, Trigger
from scheduling.plans.runs import MOST_ATTEMPTS
from tinkerplan.broker.clock import broker_zone, moment, today
from tinkerplan.outbox.posting import link, planners_addresses, post, withdraw


def post_failed_nights() -> None:
    ended = Run.objects.filter(
        trigger=Trigger.NIGHTLY, day__gte=today(), status__in=(RunStatus.DONE, RunStatus.FAILED)
    )
    for run in ended.defer("log"):
        if not (cause := _cause(run)):
            continue
        topic = f"night {run.day} {cause}"
        if is_made_good(run):
            withdraw(topic)
        else:
            over = moment(run.day + timedelta(1), broker_zone())
            to, facts = planners_addresses(), _facts(run, cause)
            post(to, "mail/failed_night.txt", facts, topic=topic, expires_at=over)


def is_made_good(run: Run) -> bool:
    """Whether the day has been published since, or planned again in a way that does as well."""
    if Plan.objects.filter(day=run.day, published_at__gt=_end(run)).exists():
        return True
    if run.publish and run.status == RunStatus.FAILED:
        # Nobody is used to publishing here, so a new draft is not enough.
        return False
    later = Run.objects.filter(day=run.day, pk__gt=run.pk, status=RunStatus.DONE)
    return later.filter(plan__warning="").exists()


def _cause(run: Run) -> str:
    plan = Plan.objects.filter(pk=run.plan_id or 0).only("warning", "published_at").first()
    if run.status == RunStatus.DONE:
        # Whoever stopped it knows.
        return "fell back" if plan and plan.warning and not run.stop_requested else ""
    # A run that ends by itself, even badly, has got to 100%.
    if run.attempt >= MOST_ATTEMPTS and run.progress < 100:
        return "gave up"
    if run.publish and plan and not (plan.published_at and plan.published_at <= _end(run)):
        return "not published"
    return "failed"


def _end(run: Run) -> datetime:
    return run.finished_at or run.heartbeat_at


def _facts(run: Run, cause: str) -> dict[str, object]:
    """Without the run's error, which can name bookings."""
    live = Plan.objects.filter(day=run.day, status__in=LIVE)
    versions = dict(live.values_list("status", "version"))
    return {
        "day": run.day,
        "cause": cause,
        "draft": versions.get(PlanStatus.DRAFT),
        "published": versions.get(PlanStatus.PUBLISHED),
        "link": link(reverse("board:day", args=[run.day])),
    }
