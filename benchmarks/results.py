"""The command `python -m benchmarks.results`: how quickly Insight's three result pages answer."""

import os
import time
from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from datetime import date
from io import StringIO
from statistics import median
from tempfile import TemporaryDirectory

import django

TIMES = 9


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.results", description=__doc__)
    parser.add_argument("--bookings", type=int, default=500, help="a day (500)")
    parser.add_argument("--days", type=int, default=30, help="up to today (30)")
    options = parser.parse_args(arguments)
    # Never a real installation's database, and no outside server.
    for variable in ("DATABASE_URL", "REDIS_URL", "GEOCODER_URL", "OSRM_URL", "EMAIL_URL"):
        os.environ.pop(variable, None)
    with TemporaryDirectory() as home:
        os.environ.update(TINKERPLAN_HOME=home, DJANGO_SETTINGS_MODULE="tinkerplan.settings")
        django.setup()
        _fill(options.days, options.bookings)
        _measure(options.days)
    return 0


def _fill(days: int, bookings: int) -> None:
    from django.core.management import call_command

    from scheduling.demo.trips import add_made_up
    from scheduling.insight.period import last_days
    from scheduling.plans.models import Answer, Drive, Method
    from scheduling.plans.runs import plan_days
    from tinkerplan.accounts.models import User

    call_command("migrate", verbosity=0)
    for day in last_days(days).days():
        call_command("demo", f"--date={day}", bookings=bookings, stdout=StringIO())
        plan_days([day], publish=True, method=Method.TWO_STAGE)
        add_made_up(day)
    user = User.objects.earliest("pk")
    Answer.objects.bulk_create(
        Answer(drive=drive, accepted=True, given_by=user) for drive in Drive.objects.all()
    )


def _measure(days: int) -> None:
    from django.test import Client
    from django.urls import reverse

    from scheduling.insight.period import last_days
    from scheduling.insight.results.digests import catch_up
    from scheduling.insight.results.models import Digest
    from scheduling.insight.results.views import TABS
    from tinkerplan.accounts.models import User

    period, client = last_days(days), Client(headers={"host": "localhost"})
    client.force_login(User.objects.get(role="planner"))
    wall, cpu = _timed(lambda: catch_up(float("inf")), 1)
    print(f"Making a day's digest: {wall / days:,.0f} ms ({cpu / days:,.0f} ms of CPU)\n")
    print("| Page | Digests | Median ms | CPU ms |\n|---|---|--:|--:|")
    for tab in TABS:
        for state, stale in ("up to date", ()), ("today's outdated", (period.last,)):

            def show(tab: str = tab, stale: Sequence[date] = stale) -> None:
                Digest.objects.filter(day__in=stale).update(stamp="")
                page = client.get(f"{reverse(f'insight:{tab}')}?{period.query}")
                assert "format=xlsx" in page.text

            wall, cpu = _timed(show, TIMES)
            print(f"| {tab} | {state} | {wall:,.0f} | {cpu:,.0f} |")


def _timed(work: Callable[[], None], times: int) -> tuple[float, float]:
    walls, cpus = [], []
    for _ in range(times):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return 1000 * median(walls), 1000 * median(cpus)


if __name__ == "__main__":
    raise SystemExit(main())
