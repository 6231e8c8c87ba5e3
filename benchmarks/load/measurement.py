"""The users at work, with a search going from before the first page until after the last."""

import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from benchmarks.load import report
from benchmarks.load.filling import RUN
from benchmarks.load.services import Services, running
from benchmarks.load.users import at_once, visitors
from benchmarks.load.visits import Facts
from bookings.models import Booking
from scheduling.demo.logins import demo_users
from scheduling.plans.models import ACTIVE, Method, Plan, Policy, Run, RunStatus
from scheduling.plans.runs import request_run, stop_run
from tinkerplan.broker.clock import today

LONGEST_RUN_SECONDS = 3000
# Of a core. Less would mean that the solver was waiting or starved, and no load at all.
LEAST_SOLVING = 0.1
MOST_FAULTS_SHOWN = 20


def measure(options: Namespace, say: Callable[[str], None]) -> bool:
    facts, stored = Facts.read(), Booking.objects.count()
    # Whatever an interrupted measurement left.
    Run.objects.filter(status__in=ACTIVE).update(status=RunStatus.CANCELLED)
    say("Starting the web server, the workers and a run")
    with running() as services, _search_going(services) as run:
        everyone = visitors(services.port, facts, options.seed)
        say("Warming up")
        others = [answer for visitor in everyone for answer in visitor.look_around()]
        say("Measuring")
        solved, began = services.cpu_seconds("worker planning"), time.monotonic()
        answers = at_once(everyone, options.seconds, options.think)
        seconds = time.monotonic() - began
        solving = (services.cpu_seconds("worker planning") - solved) / seconds
        say("Measuring without think time")
        began = time.monotonic()
        rush = at_once(everyone, options.rush, 0)
        a_second = len(rush) / (time.monotonic() - began)
        services.check()
        unbroken = Run.objects.filter(pk=run.pk, status=RunStatus.RUNNING, attempt=1).exists()

    faults = [answer.fault for answer in (*others, *answers, *rush) if answer.fault]
    if not unbroken or solving < LEAST_SOLVING:
        faults.insert(0, "The run was not searching for the whole measurement.")
    print(report.table(answers))
    print(
        f"\n{report.quick_share(answers):.1%} of pages took under 300 ms; the goal is 95%. "
        f"{len(everyone)} users asked for {len(answers) / seconds:.1f} a second, with {stored:,} "
        f"bookings stored. The run used {solving:.2f} cores.\n"
        f"Without think time: {a_second:.1f} pages a second. Errors in all: {len(faults)}."
    )
    for fault in faults[:MOST_FAULTS_SHOWN]:
        print(f"- {fault}")
    return report.meets_goal(answers) and not faults


@contextmanager
def _search_going(services: Services) -> Iterator[Run]:
    day, planner = today() + timedelta(RUN), demo_users()["planner"]
    limit = {"time_limit_seconds": LONGEST_RUN_SECONDS}
    Policy.objects.update_or_create(id=1, defaults=limit)
    # So that each measurement has the same search.
    Run.objects.filter(day=day).delete()
    Plan.objects.filter(day=day).delete()
    run = request_run(day, planner, Method.JOINT)
    active = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
    try:
        services.wait_until(lambda: not active.filter(cost=None).exists(), "the run's first plan")
        yield run
    finally:
        stop_run(run, planner)
    services.wait_until(lambda: not active.exists(), "the run to stop")
