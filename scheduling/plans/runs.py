"""Asking for runs, and handing each to exactly one worker."""

import time
from collections.abc import Iterable
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from scheduling.engine.english import english
from scheduling.engine.methods import solve
from scheduling.plans import slices
from scheduling.plans.execution import Execution, logged
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import ACTIVE, Run, RunStatus, Trigger
from scheduling.plans.trimming import Solver
from scheduling.plans.waking import wake
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User

SILENT_FOR_TOO_LONG = timedelta(seconds=60)
MOST_ATTEMPTS = 3


def request_run(day: date, user: User | None, method: str = "") -> Run:
    """Queue a run for a worker, unless the day has one under way."""
    run, _ = queue_run(day, Trigger.PLANNER, started_by=user, method=method)
    transaction.on_commit(lambda: wake("run", [run.pk]))
    return run


def stop_run(run: Run, user: User) -> None:
    """A search ends with its best plan so far, which stays a draft. A queued run never starts."""
    with plans_locked():
        active = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
        if active.filter(stop_requested=False).update(
            stop_requested=True, log=logged(english("Stopped by %(user)s.", user=user))
        ):
            _cancel(active.filter(status=RunStatus.QUEUED), english("Cancelled before it started."))
            record(user, "stopped", run)
            # A neighbouring day may have been waiting for its turn.
            transaction.on_commit(wake_for_queued)


def _cancel(runs: QuerySet[Run], reason: str) -> None:
    runs.update(status=RunStatus.CANCELLED, step="", log=logged(reason), finished_at=timezone.now())


def plan_day(
    day: date, *, publish: bool = False, method: str = "", solver: Solver | None = None
) -> Run:
    """Run in the foreground, after any run that the day has under way."""
    mine = False
    while not mine:
        run, mine = queue_run(day, Trigger.COMMAND, publish=publish, method=method)
        while run.active:
            if not work_on(run.pk, solver):
                time.sleep(1)
                recover_runs()
            run.refresh_from_db()
    return run


def plan_days(days: Iterable[date], *, publish: bool = False, method: str = "") -> list[Run]:
    """Many small days, without a solver process for each: no time limit, and no way to stop.

    A day that is not published is planned whole, also the hours that have passed.
    """
    return [
        plan_day(day, publish=publish, method=method, solver=lambda p, m, _: solve(p, m))
        for day in days
    ]


def queue_run(day: date, trigger: Trigger, **fields: object) -> tuple[Run, bool]:
    """The day's active run, and whether it is new."""
    with plans_locked():
        if active := Run.objects.filter(day=day, status__in=ACTIVE).first():
            return active, False
        return Run.objects.create(day=day, trigger=trigger, **fields), True


def work_on(run_id: int, solver: Solver | None = None) -> bool:
    """Carry out the run, unless it is taken, finished, or has to wait for a neighbouring day."""
    with plans_locked():
        run = Run.objects.filter(pk=run_id, status=RunStatus.QUEUED).first()
        if run is None or _must_wait(run):
            return False
        run.status, run.attempt, run.heartbeat_at = (
            RunStatus.RUNNING,
            run.attempt + 1,
            timezone.now(),
        )
        run.save()
    Execution(run, solver).carry_out()
    return True


def _must_wait(run: Run) -> bool:
    """Neighbouring days share vehicles and the bookings around midnight, so they take turns."""
    before, after = run.day - timedelta(1), run.day + timedelta(1)
    ahead = Q(day__in=(before, after), status=RunStatus.RUNNING)
    if run.trigger == Trigger.NIGHTLY:
        ahead |= Q(day=before, status=RunStatus.QUEUED)
    return Run.objects.filter(ahead).exists()


def recover_runs() -> None:
    """Queue again the runs whose worker has died, and give up on those that keep killing it."""
    now = timezone.now()
    silent = Run.objects.filter(
        status=RunStatus.RUNNING, heartbeat_at__lt=now - SILENT_FOR_TOO_LONG
    )
    _cancel(
        silent.filter(stop_requested=True),
        english("The worker stopped before it had stored a plan."),
    )
    error = english(
        "The worker stopped in the middle of this run %(count)s times.", count=MOST_ATTEMPTS
    )
    silent.filter(attempt__gte=MOST_ATTEMPTS).update(
        status=RunStatus.FAILED, error=error, log=logged(error), finished_at=now
    )
    queue_again(silent, english("The worker stopped. Queued again."))
    slices.delete_abandoned()


def queue_again(runs: QuerySet[Run], reason: str) -> None:
    runs.update(
        status=RunStatus.QUEUED,
        progress=0,
        step="",
        cost=None,
        lower_bound=None,
        error="",
        finished_at=None,
        log=logged(reason),
    )


def wake_for_queued() -> None:
    queued = Run.objects.filter(status=RunStatus.QUEUED).order_by("day")
    wake("run", list(queued.values_list("pk", flat=True)))
