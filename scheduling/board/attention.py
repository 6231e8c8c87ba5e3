"""What needs the planner's attention, most urgent first."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.board.contents import Contents, imprecise
from scheduling.engine.overrides.advice import FleetChoice, fleet_choices
from scheduling.engine.overrides.flags import late_for_a_flight
from scheduling.plans.answers import AnswerState, declined_bookings, due
from scheduling.plans.deadline import missed_deadline
from scheduling.plans.models import (
    Action,
    Ending,
    Plan,
    PlanStatus,
    Policy,
    Run,
    RunStatus,
    Withdrawal,
)
from scheduling.plans.opening import OutdatedError, under_settings
from scheduling.plans.planning import had_its_time
from scheduling.plans.shortages import shortages_of
from scheduling.plans.situations import GIVEN_UP, has_begun
from scheduling.plans.stored_roads import roads_of
from scheduling.plans.versions import published_plan
from scheduling.plans.withdrawals import withdrawals_of
from scheduling.trips.attention import on_the_road
from scheduling.trips.reading import started_drives
from tinkerplan.sentences import translated

# Time to phone a firm before its taxi leaves.
WARNING = timedelta(minutes=30)
MOST_PROPOSED = 20


@dataclass
class Declined:
    drive: Any
    reason: str
    # One of its bookings, by which a command names it, and the next best fleet.
    booking: str = ""
    fleet: FleetChoice | None = None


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
    answered = _answered(found)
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
        "declined": _with_next_best(plan, answered[AnswerState.DECLINED], current),
        "overdue": answered[AnswerState.OVERDUE],
        "unseen": _unseen(day),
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


def _with_next_best(plan: Plan, declined: list[tuple[Any, str]], current: bool) -> list[Declined]:
    """The cheapest fleet with a vehicle free, of a firm that has not said no."""
    found = [Declined(drive, reason) for drive, reason in declined]
    if not (found and current):
        return found
    with suppress(OutdatedError):
        version, said_no = under_settings(plan), declined_bookings(plan.day)
        for one in found[:MOST_PROPOSED]:
            position = version.numbers.index(one.drive.number)
            names = version.layout.drives[position].references
            unwilling = {firm for name, firm in said_no if name in names}
            choices = fleet_choices(version.layout, position)
            one.booking = names[0]
            one.fleet = next((f for f in choices if f.free and f.carrier not in unwilling), None)
    return found


def _unseen(day: date) -> list[Withdrawal]:
    """A firm that does not know would send a taxi for nothing, or a second one."""
    if not (waiting := [one for one in withdrawals_of(day) if one.to_confirm]):
        return []
    policy, now, started = Policy.load(), timezone.now(), started_drives(day)
    return [
        one
        for one in waiting
        if (one.drive.carrier_id, day, one.drive.number) in started
        or (one.accepted and due(one.at, one.drive.leaves_depot - WARNING, policy) < now)
    ]


def _answered(found: Contents) -> dict[AnswerState, list[tuple[Any, str]]]:
    """Drives that are not over yet, each with the firm's reason, the first to leave on top."""
    by_state: dict[AnswerState, list[tuple[Any, str]]] = {state: [] for state in AnswerState}
    now = timezone.now()
    for drive in sorted(found.drives, key=lambda drive: drive.leaves_depot):
        answer = found.answers.get(drive.number)
        # Those who were to be on a declined drive may still be waiting.
        since = now - GIVEN_UP if answer and answer.state == AnswerState.DECLINED else now
        if answer and drive.back_at_depot > since:
            by_state[answer.state].append((drive, answer.reason))
    return by_state
