"""What has happened since a plan was made, found by comparing with the problem that it keeps."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from bookings.models import Booking, BookingStatus, Promise
from scheduling.engine import problem as engine
from scheduling.engine.overrides.carrying import PINS
from scheduling.engine.violations import Violation
from scheduling.plans.holding import day_bookings
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Placement, Plan
from scheduling.plans.opening import renamed
from scheduling.plans.stored_roads import with_todays_legs

MOST_NAMED = 5
# What the engine knows of a booking, but for its time and promise, and the column that has it.
COLUMNS = {"airport": "airport__code"} | {
    name: name for name in ("direction", "lat", "lon", "passengers", "luggage")
}
# A promise's name changes when it is replaced, so it is spelt out.
PROMISE = [name for name in engine.Promise.model_fields if name != "name"]

# By reference. Plain tuples, as the board compares a whole day after each edit.
Terms = dict[str, tuple[Any, ...]]


@dataclass(frozen=True)
class Changes:
    added: list[Booking]
    changed: list[Booking]
    cancelled: list[Booking]

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.cancelled)


def changes_since(plan: Plan) -> Changes:
    if plan.erased_at:
        return Changes([], [], [])
    stale = no_longer_as_planned(plan)
    return Changes(
        added=day_bookings(plan.day, not_in=plan).own,
        changed=[booking for booking in stale if booking.status == BookingStatus.ACTIVE],
        cancelled=[booking for booking in stale if booking.status != BookingStatus.ACTIVE],
    )


def no_longer_as_planned(plan: Plan, references: Collection[str] | None = None) -> list[Booking]:
    """Those of its bookings, or of these, that were changed or cancelled."""
    if plan.erased_at:
        return []
    rows = Booking.objects.filter(placements__plan=plan)
    if references is not None:
        rows = rows.filter(reference__in=references)
    then, now = _then(plan.problem), _now(rows.filter(status=BookingStatus.ACTIVE))
    differing = [reference for reference, terms in now.items() if terms != then.get(reference)]
    return list(rows.filter(Q(reference__in=differing) | ~Q(status=BookingStatus.ACTIVE)))


def outdated(placements: Iterable[Placement]) -> set[int]:
    """The ids of those whose booking is no longer as it was planned.

    `changes_since` makes the same comparison for whole plans, and a page may touch a hundred.
    """
    wanted = list(placements)
    if not wanted:
        return set()
    now = _now(Booking.objects.filter(pk__in={placement.booking_id for placement in wanted}))
    plans = Plan.objects.filter(pk__in={placement.plan_id for placement in wanted})
    then = {}
    for pk, problem, erased in plans.values_list("pk", "problem", "erased_at").iterator(5):
        known = [booking for booking in problem["bookings"] if booking["reference"] in now]
        if erased:
            # Its places are too rough to compare.
            known = [booking | _place_in(now[booking["reference"]]) for booking in known]
        then[pk] = _then(problem | {"bookings": known})
    return {
        placement.pk
        for placement in wanted
        if now[placement.booking.reference]
        != then[placement.plan_id].get(placement.booking.reference)
    }


def violations_now(plan: Plan) -> list[Violation]:
    """The rules that the plan breaks under today's settings, fleets and neighbouring plans."""
    version, bookings = renamed(plan), list(Booking.objects.filter(placements__plan=plan))
    pins = {key: getattr(version.problem, key) for key in PINS}
    problem = with_todays_legs(problem_for(bookings, plan.day), plan, bookings)
    return version.violations_in(problem.model_copy(update=pins))


def some_named(bookings: Sequence[Booking]) -> str:
    names = ", ".join(booking.reference for booking in bookings[:MOST_NAMED])
    if len(bookings) <= MOST_NAMED:
        return names
    return _("%(names)s and %(more)d more") % {"names": names, "more": len(bookings) - MOST_NAMED}


def _place_in(terms: tuple[Any, ...]) -> dict[str, float]:
    columns = dict(zip(COLUMNS, terms[2:], strict=True))
    return {"lat": columns["lat"], "lon": columns["lon"]}


def _then(problem: dict[str, Any]) -> Terms:
    promises = {p["name"]: tuple(p[name] for name in PROMISE) for p in problem["promises"]}
    return {
        booking["reference"]: (
            datetime.fromisoformat(booking["time"]),
            promises[booking["promise"]],
            *(booking[name] for name in COLUMNS),
        )
        for booking in problem["bookings"]
    }


def _now(bookings: QuerySet[Booking]) -> Terms:
    rows = bookings.order_by().values_list(
        "reference", "airport_time", "promise", *COLUMNS.values()
    )
    used = Promise.objects.filter(pk__in={row[2] for row in rows})
    promises = {row[0]: row[1:] for row in used.values_list("pk", *PROMISE)}
    return {row[0]: (row[1], promises.get(row[2]), *row[3:]) for row in rows}
