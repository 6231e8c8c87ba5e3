"""Keeping a `joint` run going. One that finds nothing more is followed by another at once."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import date
from threading import Event

from django.db import connections
from django.db.models import QuerySet

from benchmarks.load.services import Services
from scheduling.demo.logins import demo_users
from scheduling.plans.models import ACTIVE, Method, Plan, Policy, Run, RunStatus
from scheduling.plans.runs import request_run, stop_run

LONGEST_RUN_SECONDS = 3000
LOOK_EVERY_SECONDS = 0.5


def clear(day: date) -> None:
    """So that each measurement has the same search, whatever the last one left."""
    Run.objects.filter(status__in=ACTIVE).update(status=RunStatus.CANCELLED)
    Run.objects.filter(day=day).delete()
    Plan.objects.filter(day=day).delete()
    Policy.objects.update_or_create(id=1, defaults={"time_limit_seconds": LONGEST_RUN_SECONDS})


@contextmanager
def going(services: Services, day: date) -> Iterator[QuerySet[Run]]:
    """From its first plan on. It gives the day's runs."""
    planner, runs, enough = demo_users()["planner"], Run.objects.filter(day=day), Event()
    active = runs.filter(status__in=ACTIVE)

    def keep_going() -> None:
        with closing(connections["default"]):
            while not enough.wait(LOOK_EVERY_SECONDS):
                if not active.exists():
                    # Or the run would see that nothing has changed, and end.
                    Plan.objects.filter(day=day).update(fingerprint="")
                    request_run(day, planner, Method.JOINT)

    request_run(day, planner, Method.JOINT)
    services.wait_until(lambda: not active.filter(cost=None).exists(), "the run's first plan")
    with ThreadPoolExecutor(1) as pool:
        keeper = pool.submit(keep_going)
        try:
            yield runs
        finally:
            enough.set()
            keeper.result()
            for run in active.all():
                stop_run(run, planner)
    services.wait_until(lambda: not active.exists(), "the run to stop")


def broke(runs: QuerySet[Run]) -> bool:
    """Whether one failed, or had to be started again."""
    sound = runs.filter(status__in=(*ACTIVE, RunStatus.DONE), attempt__lte=1)
    return runs.exclude(pk__in=sound).exists() or runs.filter(plan__warning__gt="").exists()
