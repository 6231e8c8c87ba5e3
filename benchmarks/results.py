"""The command `python -m benchmarks.results`: how quickly Insight's three result pages answer."""

from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date
from io import StringIO

from django.core.management import call_command
from django.urls import reverse

from benchmarks.installation import page_size, planner_client, scratch_installation, timed

TIMES = 9


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.results", description=__doc__)
    parser.add_argument("--bookings", type=int, default=500, help="a day (500)")
    parser.add_argument("--days", type=int, default=30, help="up to today (30)")
    options = parser.parse_args(arguments)
    with scratch_installation():
        _fill(options.days, options.bookings)
        _measure(options.days)
    return 0


def _fill(days: int, bookings: int) -> None:
    from scheduling.demo.trips import add_made_up
    from scheduling.insight.period import last_days
    from scheduling.plans.models import Answer, Drive, Method
    from scheduling.plans.runs import plan_days
    from tinkerplan.accounts.models import User

    for day in last_days(days).days():
        call_command("demo", f"--date={day}", bookings=bookings, stdout=StringIO())
        plan_days([day], publish=True, method=Method.TWO_STAGE)
        add_made_up(day)
    user = User.objects.earliest("pk")
    Answer.objects.bulk_create(
        Answer(drive=drive, accepted=True, given_by=user) for drive in Drive.objects.all()
    )


def _measure(days: int) -> None:
    from scheduling.insight.period import last_days
    from scheduling.insight.results.digests import catch_up
    from scheduling.insight.results.models import Digest
    from scheduling.insight.results.views import TABS

    period, client = last_days(days), planner_client()
    wall, cpu = (1000 * seconds / days for seconds in timed(lambda: catch_up(float("inf"))))
    print(f"Making a day's digest: {wall:,.0f} ms ({cpu:,.0f} ms of CPU)\n")
    print("| Page | Digests | Median ms | CPU ms |\n|---|---|--:|--:|")
    for tab in TABS:
        for state, stale in ("up to date", ()), ("today's outdated", (period.last,)):

            def show(tab: str = tab, stale: Sequence[date] = stale) -> None:
                Digest.objects.filter(day__in=stale).update(stamp="")
                page_size(client, f"{reverse(f'insight:{tab}')}?{period.query}", "format=xlsx")

            wall, cpu = timed(show, TIMES)
            print(f"| {tab} | {state} | {1000 * wall:,.0f} | {1000 * cpu:,.0f} |")


if __name__ == "__main__":
    raise SystemExit(main())
