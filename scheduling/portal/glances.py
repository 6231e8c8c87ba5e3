"""Days in brief, for the strip and the tabs: their totals, and what waits for the firm.

It takes a few queries for each day, and reads no customer.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Prefetch
from django.utils import timezone

from bookings.models import BookingStatus
from carriers.models import Carrier
from scheduling.plans.answers import AnswerState, answers_for
from scheduling.plans.models import Placement, Plan
from scheduling.portal.drives import drives_on, is_on, withdrawals_on
from scheduling.portal.marks import version_marks
from scheduling.portal.offers import Brief
from scheduling.portal.totals import Totals, totals_of
from tinkerplan.broker.clock import broker_zone


@dataclass(frozen=True)
class News:
    """The ids of drives that are not over."""

    to_answer: set[int] = field(default_factory=set)
    changed: set[int] = field(default_factory=set)
    withdrawn: set[int] = field(default_factory=set)

    def __or__(self, other: "News") -> "News":
        return News(**{kind: ids | vars(other)[kind] for kind, ids in vars(self).items()})

    def __sub__(self, other: "News") -> "News":
        return News(**{kind: ids - vars(other)[kind] for kind, ids in vars(self).items()})


@dataclass(frozen=True)
class Glance:
    day: date
    totals: Totals
    news: News
    drives: list[Brief]


def glances_at(carrier: Carrier, days: Collection[date]) -> dict[date, Glance]:
    """In the order of the calendar."""
    plans = Prefetch("plan", Plan.objects.defer("problem", "solution"))
    drives = list(drives_on(carrier, *days).prefetch_related(plans))
    answers = {plan.pk: answers_for(plan) for plan in {drive.plan for drive in drives}}
    states = {drive: answers[drive.plan_id][drive.number].state for drive in drives}
    declined = {drive for drive in drives if states[drive] == AnswerState.DECLINED}
    now, zone = timezone.now(), broker_zone()
    to_come = [drive for drive in drives if drive.back_at_depot > now and drive not in declined]

    marks = version_marks(carrier, [d for d in to_come if states[d] != AnswerState.ACCEPTED])
    cancelled = Placement.objects.filter(
        pickup__drive__in=to_come, booking__status=BookingStatus.CANCELLED
    )
    changed = {pk for pk, mark in marks.items() if mark.stands_out}
    changed.update(cancelled.values_list("pickup__drive", flat=True))
    gone = [each.drive for each in withdrawals_on(carrier, *days) if each.to_confirm]

    briefs = [
        Brief(d, d.back_at_depot <= now, states[d] == AnswerState.ACCEPTED, d in declined)
        for d in drives
    ]
    glances = {}
    for day in sorted(days):
        listed = [each for each in briefs if is_on(each.drive, day, zone)]
        ids = {each.drive.pk for each in listed}
        news = News(ids & set(marks), ids & changed, {d.pk for d in gone if is_on(d, day, zone)})
        totals = totals_of([day], [(each.drive, each.declined) for each in listed])
        glances[day] = Glance(day, totals, news, listed)
    return glances


def elsewhere(glances: Iterable[Glance], here: News) -> list[tuple[date, News]]:
    """The days with a change or withdrawal that is not here. A drive is named for one day only."""
    found = []
    for glance in glances:
        news, here = glance.news - here, here | glance.news
        if news.changed or news.withdrawn:
            found.append((glance.day, news))
    return found
