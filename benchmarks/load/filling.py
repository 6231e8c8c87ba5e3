"""Years of history, and the days around today as a broker has them in the evening."""

from collections.abc import Callable
from datetime import date, timedelta
from math import ceil, exp, inf

from django.db import connection, transaction
from django.db.models import Max, Q

from benchmarks.load import multiplying, traces
from benchmarks.load.database import MARK
from scheduling.demo import declines, drivers, trips
from scheduling.demo.loading import add_bookings, add_carriers, mark_as_demo
from scheduling.demo.logins import add_users, demo_users
from scheduling.insight.results import digests
from scheduling.insight.results.models import Digest
from scheduling.plans.models import Method, Plan, PlanStatus, Run, Trigger
from scheduling.plans.runs import plan_days
from scheduling.privacy.models import MOST_DAYS, Retention
from scheduling.statements.closing import close
from scheduling.statements.models import ClosedMonth
from scheduling.statements.months import month_before, this_month
from scheduling.statements.statement import statements_for
from scheduling.statements.watching import WATCHED
from scheduling.telling.queueing import refresh_where
from tinkerplan.broker.clock import today

PLANNED_FOR_REAL = 3
# In days from today. The days in between are full; later ones are still filling up.
DRAFT, RUN, LAST_BOOKED = 2, 4, 60
DAYS_BOOKED_AHEAD = 17


def fill_history(bookings: int, a_day: int, say: Callable[[str], None]) -> None:
    days = [today() - timedelta(n) for n in range(PLANNED_FOR_REAL, 0, -1)]
    say(f"Planning {len(days)} days of {a_day} bookings")
    multiplying.leave_room()
    set_up(a_day)
    add_bookings(dict.fromkeys(days, a_day), seed=1)
    for day in days:
        work_through(day)
    traces.backdate(days)
    digests.catch_up(inf)
    copies = ceil(bookings / a_day / len(days)) - 1
    say(f"Copying them {copies} times")
    with transaction.atomic():
        multiplying.multiply(days, copies)
    _execute("VACUUM ANALYZE")
    say("Closing months")
    _stamp_digests()
    _close_months()
    _execute(f"INSERT INTO {MARK} VALUES ({bookings}, {a_day})")


def set_up(a_day: int) -> None:
    mark_as_demo()
    carriers = add_carriers(a_day)
    add_users(carriers)
    for carrier in carriers.values():
        drivers.add_made_up(carrier)


def work_through(day: date) -> None:
    """Published, published again after a decline, told, and driven as far as the clock allows."""
    plan(day, publish=True)
    declines.add_made_up(day)
    traces.accept_and_assign(day)
    traces.tell_everyone(day)
    trips.add_made_up(day)


def plan(day: date, *, publish: bool) -> None:
    (run,) = plan_days([day], publish=publish, method=Method.TWO_STAGE)
    if run.error:
        raise SystemExit(f"Planning {day} failed: {run.error}")


def bring_up_to_today(a_day: int) -> None:
    """Tomorrow is published, with its customers still to be told. The day after has a draft."""
    now = today()
    # So that every booking keeps its details, which is the most work for a search.
    Retention.objects.update_or_create(id=1, defaults={"days": MOST_DAYS})
    published = Plan.objects.filter(status=PlanStatus.PUBLISHED).aggregate(last=Max("day"))["last"]
    if published <= now or not Plan.objects.filter(day=now + timedelta(DRAFT)).exists():
        first = min(0, (published - now).days + 1)
        counts = {
            now + timedelta(n): ceil(a_day * min(1, exp((RUN - n) / DAYS_BOOKED_AHEAD)))
            for n in range(first, LAST_BOOKED)
        }
        add_bookings(counts, seed=1)
        for day in (day for day in counts if published < day <= now):
            work_through(day)
        if published == now:
            traces.accept_and_assign(now)
        plan(now + timedelta(1), publish=True)
        plan(now + timedelta(DRAFT), publish=False)
        refresh_where(Q(placements__plan__day=now))
        digests.catch_up(inf)
    # Or beat would plan tomorrow again.
    if not Run.objects.filter(day=now + timedelta(1), trigger=Trigger.NIGHTLY).exists():
        first_run = Run.objects.filter(day=now + timedelta(1)).earliest("pk")
        Run.objects.filter(pk=first_run.pk).update(trigger=Trigger.NIGHTLY)
    # What autovacuum would have done by now, also for a migration's new columns.
    _execute("VACUUM ANALYZE")


def _stamp_digests() -> None:
    """The copies have the right figures, but the stamps of the days that they were copied from."""
    days = list(Plan.objects.values_list("day", flat=True).order_by("day").distinct())
    for wanted in digests.outdated(days, digests.PARTS):
        Digest.objects.filter(day=wanted.day, part=wanted.part.name).update(stamp=wanted.stamp)


def _close_months() -> None:
    """Only those that the product still watches."""
    month, first = this_month(), Plan.objects.only("day").earliest("day").day
    while ClosedMonth.objects.count() < WATCHED and (month := month_before(month)) >= first:
        close(month, statements_for(month).digest(), demo_users()["planner"])


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
