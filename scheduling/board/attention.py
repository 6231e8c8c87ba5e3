"""What needs the planner's attention, most urgent first."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from scheduling.board.answered import by_answer, unseen_withdrawals, with_next_best
from scheduling.board.contents import Contents, imprecise
from scheduling.engine.overrides.flags import late_for_a_flight
from scheduling.plans.answers import AnswerState
from scheduling.plans.deadline import missed_deadline
from scheduling.plans.models import (
    Action,
    Ending,
    Plan,
    PlanStatus,
    Run,
    RunStatus,
)
from scheduling.plans.opening import OutdatedError, under_settings
from scheduling.plans.planning import had_its_time
from scheduling.plans.shortages import shortages_of
from scheduling.plans.situations import has_begun
from scheduling.plans.stored_roads import roads_of
from scheduling.plans.versions import published_plan
from scheduling.trips.attention import on_the_road
from tinkerplan.wording.sentences import translated


def attention(day: date, run: Run | None, found: Contents | None, current: bool) -> dict[str, Any]:
    """`count` is how many things there are to deal with."""
    aside = run.plan if run and run.plan and run.plan.action == Action.ASIDE else None
    alarms: dict[str, object] = {
        "late": missed_deadline(day),
        "failed": run is not None and run.status == RunStatus.FAILED,
        # Once the planner has gone on, it is only a version among others.
        "aside": aside
        if aside and found and current and aside.version > found.plan.version
        else None,
    }
    if found is None or found.plan.erased_at:
        return {**alarms, "count": sum(map(bool, alarms.values()))}
    plan, roads = found.plan, roads_of(found.plan)
    short = shortages_of(plan) if current or plan.status == PlanStatus.PUBLISHED else []
    alarms |= {
        "settings": _settings(plan, bool(short)) if current else "",
        "published_short": not short and _short_as_published(plan),
        "warning": plan.warning,
        "notes": plan.notes,
        "formula": bool(roads and (roads.unanswered or roads.no_route)),
    }
    answered = by_answer(found)
    gone = {booking.pk for booking in found.changes.cancelled}
    active = [booking for booking in found.bookings if booking.pk not in gone]
    was = {booking.pk: booking.airport_time for booking in found.bookings}
    late = [found.drives[position] for position in late_for_a_flight(found.version.layout)]
    road = on_the_road(day)
    lists: dict[str, list[Any]] = {
        "unplanned": [booking for booking in active if booking.unplanned_reason],
        "added": found.changes.added,
        "changed": [(booking, was[booking.pk]) for booking in found.changes.changed],
        "cancelled": found.changes.cancelled,
        "short": short,
        "declined": with_next_best(plan, answered[AnswerState.DECLINED], current),
        "overdue": answered[AnswerState.OVERDUE],
        "unseen": unseen_withdrawals(day),
        "late_drives": late,
        "flagged": [drive for drive in found.drives if drive.flags and drive not in late],
        "imprecise": [booking for booking in active if imprecise(booking)],
    }
    return {
        **alarms,
        **lists,
        "count": sum(map(bool, alarms.values())) + sum(map(len, lists.values())) + road.count,
        "road": road,
        "changes": bool(found.changes),
        "repair": current
        and bool(found.changes or short or lists["declined"] or alarms["settings"])
        and (plan.status == PlanStatus.PUBLISHED or has_begun(day)),
        "waiting": answered[AnswerState.WAITING],
        "roads": roads,
        "searched_again": plan.ended == Ending.STOPPED and had_its_time(plan),
    }


def _settings(plan: Plan, shortage_shown: bool) -> str:
    try:
        shortage = under_settings(plan).shortage
    except OutdatedError as error:
        return translated(error)
    # Such as a declined drive: it leaves the firm short of nothing, but cannot be published again.
    if shortage and not shortage_shown:
        return _("A carrier's availability has changed (%(rule)s).") % {"rule": shortage}
    return ""


def _short_as_published(plan: Plan) -> list[str]:
    """The firms that stay short of vehicles until this draft is published."""
    published = published_plan(plan.day) if plan.status == PlanStatus.DRAFT else None
    return sorted({one.fleet.carrier.name for one in shortages_of(published)}) if published else []
