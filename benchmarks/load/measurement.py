"""The users at work, with a search going from before the first page until after the last."""

import time
from argparse import Namespace
from collections.abc import Callable

from benchmarks.load import report, searching
from benchmarks.load.filling import RUN
from benchmarks.load.services import running
from benchmarks.load.users import at_once, visitors
from benchmarks.load.visits import Facts
from bookings.models import Booking

# Of a core. Less would mean that the solver was waiting or starved, and no load at all.
LEAST_SOLVING = 0.1
MOST_FAULTS_SHOWN = 20


def measure(options: Namespace, say: Callable[[str], None]) -> bool:
    facts, stored = Facts.read(), Booking.objects.count()
    searching.clear(day := facts.day(RUN))
    say("Starting the web server, the workers and a run")
    with running() as services, searching.going(services, day) as runs:
        everyone = visitors(services.port, facts, options.seed)
        say("Warming up")
        others = [answer for visitor in everyone for answer in visitor.look_around()]
        say("Measuring")
        solved, began = services.cpu_seconds("worker planning"), time.monotonic()
        served = services.cpu_seconds("web")
        answers = at_once(everyone, options.seconds, options.think)
        seconds = time.monotonic() - began
        solving = (services.cpu_seconds("worker planning") - solved) / seconds
        served = (services.cpu_seconds("web") - served) / max(1, len(answers))
        say("Measuring without think time")
        began = time.monotonic()
        rush = at_once(everyone, options.rush, 0)
        a_second = len(rush) / (time.monotonic() - began)
        services.check()
        broke, started = searching.broke(runs), runs.count()

    faults = [answer.fault for answer in (*others, *answers, *rush) if answer.fault]
    if broke or solving < LEAST_SOLVING:
        faults.insert(0, "The run was not searching for the whole measurement.")
    print(report.table(answers))
    print(
        f"\n{report.quick_share(answers):.1%} of pages took under 300 ms; the goal is 95%. "
        f"{len(everyone)} users asked for {len(answers) / seconds:.1f} a second, with {stored:,} "
        f"bookings stored. A page took {1000 * served:.0f} ms of the web server's CPU on average. "
        f"Searching used {solving:.2f} cores, in {started} run(s).\n"
        f"Without think time: {a_second:.1f} pages a second. Errors in all: {len(faults)}."
    )
    for fault in faults[:MOST_FAULTS_SHOWN]:
        print(f"- {fault}")
    return report.meets_goal(answers) and not faults
