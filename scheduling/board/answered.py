"""What the firms' answers, or the lack of them, leave for the planner to do."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from scheduling.board.contents import Contents
from scheduling.engine.overrides.advice import FleetChoice, fleet_choices
from scheduling.engine.repair.situation import decliners
from scheduling.plans.answers import AnswerState, declined_bookings, due
from scheduling.plans.models import (
    Plan,
    Policy,
    Withdrawal,
)
from scheduling.plans.opening import OutdatedError, under_settings
from scheduling.plans.situations import GIVEN_UP
from scheduling.plans.withdrawals import withdrawals_of
from scheduling.trips.reading import started_drives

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


def with_next_best(plan: Plan, declined: list[tuple[Any, str]], current: bool) -> list[Declined]:
    """The cheapest fleet with a vehicle free, of a firm that has not said no."""
    found = [Declined(drive, reason) for drive, reason in declined]
    if not (found and current):
        return found
    with suppress(OutdatedError):
        version, said_no = under_settings(plan), declined_bookings(plan.day)
        for one in found[:MOST_PROPOSED]:
            position = version.numbers.index(one.drive.number)
            names = version.layout.drives[position].references
            unwilling = decliners(said_no, names)
            choices = fleet_choices(version.layout, position)
            one.booking = names[0]
            one.fleet = next((f for f in choices if f.free and f.carrier not in unwilling), None)
    return found


def unseen_withdrawals(day: date) -> list[Withdrawal]:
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


def by_answer(found: Contents) -> dict[AnswerState, list[tuple[Any, str]]]:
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
