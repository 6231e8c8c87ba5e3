"""Where each day stands."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

from django.db.models import Count, Max
from django.db.models.functions import TruncDate
from django.utils import timezone

from bookings.models import Booking, BookingStatus
from scheduling.plans.answers import declined_numbers, given_in
from scheduling.plans.changes import changes_since
from scheduling.plans.models import Drive, Placement, Plan, PlanStatus, Run
from scheduling.plans.shortages import shortages_of
from tinkerplan.broker.clock import broker_zone, moment


@dataclass
class DayState:
    day: date
    bookings: int
    draft: Plan | None = None
    published: Plan | None = None
    run: Run | None = None
    drives: int = 0
    unplanned: int = 0
    out_of_date: bool = False
    declined: int = 0
    short: bool = False

    @property
    def plan(self) -> Plan | None:
        return self.draft or self.published


@dataclass(frozen=True)
class Month:
    first_day: date
    bookings: int


def booking_counts(start: date, end: date | None = None) -> dict[date, int]:
    """Active bookings on each day that has any, from `start` up to but not including `end`."""
    zone = broker_zone()
    bookings = Booking.objects.filter(
        status=BookingStatus.ACTIVE, airport_time__gte=moment(start, zone)
    )
    if end:
        bookings = bookings.filter(airport_time__lt=moment(end, zone))
    by_day = bookings.annotate(day=TruncDate("airport_time", tzinfo=zone)).order_by("day")
    return dict(by_day.values_list("day").annotate(Count("id")))


def months_with_bookings(start: date) -> list[Month]:
    counts = booking_counts(start)
    months = (list(days) for _, days in groupby(counts, lambda day: (day.year, day.month)))
    return [Month(days[0], sum(counts[day] for day in days)) for days in months]


def day_states(start: date, end: date) -> list[DayState]:
    counts = booking_counts(start, end)
    days = [start + timedelta(days=n) for n in range((end - start).days)]
    states = {day: DayState(day, counts.get(day, 0)) for day in days}

    plans = (
        Plan.objects.filter(day__in=days)
        .exclude(status=PlanStatus.SUPERSEDED)
        .defer("problem", "solution")
    )
    for plan in plans:
        if plan.status == PlanStatus.DRAFT:
            states[plan.day].draft = plan
        else:
            states[plan.day].published = plan

    newest = Run.objects.filter(day__in=days).values("day").annotate(last=Max("id")).values("last")
    for run in Run.objects.filter(id__in=newest).defer("log"):
        states[run.day].run = run

    shown = [state.plan for state in states.values() if state.plan]
    drives = Drive.objects.filter(plan__in=shown).order_by()
    for day, count in drives.values_list("plan__day").annotate(Count("id")):
        states[day].drives = count
    unplanned = Placement.objects.filter(plan__in=shown, pickup=None)
    for day, count in unplanned.values_list("plan__day").annotate(Count("id")):
        states[day].unplanned = count
    for plan in shown:
        # Comparing reads the whole day, and nothing can be done about days gone by.
        if plan.day >= timezone.localdate():
            states[plan.day].out_of_date = bool(changes_since(plan))
    refused = given_in(day__in=days).filter(accepted=False)
    with_declines = set(refused.values_list("drive__plan__day", flat=True))
    for state in states.values():
        if state.published and state.day >= timezone.localdate():
            state.short = bool(shortages_of(state.published))
            if state.day in with_declines:
                state.declined = len(declined_numbers(state.published))
    return list(states.values())
