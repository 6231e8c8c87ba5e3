"""How the firms have answered the drives of a version.

An answer is to a drive in one form (`drive_digests`). An acceptance holds while every version
published since has that form. A decline holds whenever the drive has that form.
"""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from django.db.models import Count, Max, QuerySet
from django.utils import timezone

from scheduling.plans.drive_digests import Digests, digests_of, keep_digests
from scheduling.plans.models import Answer, Drive, Plan, Policy
from tinkerplan.database.queries import Among
from tinkerplan.once import once


class AnswerState(StrEnum):
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WAITING = "waiting"
    # Unanswered for longer than the policy allows, and not yet over.
    OVERDUE = "overdue"


class Answered(NamedTuple):
    state: AnswerState
    reason: str


class _Published(NamedTuple):
    plan_id: int
    at: datetime
    digests: Digests


class _Given(NamedTuple):
    # Of the version that was answered, among the day's published ones.
    position: int
    accepted: bool
    reason: str


def answers_for(plan: Plan) -> dict[int, Answered]:
    """By drive number, for any version. A drive that is not offered in this form is absent.

    A version that was never published is compared with the one that is published now.
    """
    return once(("answers", plan.pk), lambda: _answers_for(plan))


def _answers_for(plan: Plan) -> dict[int, Answered]:
    history, digests = _history(plan)
    if not history:
        return {}
    positions = {version.plan_id: n for n, version in enumerate(history)}
    position = positions.get(plan.pk, len(history) - 1)
    given = _given(history, positions)
    now = timezone.now()
    policy = Policy.load()
    drives = Drive.objects.filter(plan=plan, back_at_depot__gt=now)
    to_come = dict(drives.values_list("number", "leaves_depot"))

    found = {}
    for number, digest in digests.items():
        offered = _offered(history, position, number, digest)
        answers = [a for a in given[number, digest] if not offered or a.position < offered.stop]
        if answers and not answers[-1].accepted:
            found[number] = Answered(AnswerState.DECLINED, answers[-1].reason)
        elif answers and answers[-1].position in offered:
            found[number] = Answered(AnswerState.ACCEPTED, "")
        elif not offered and (reason := _still_declined(plan, history[-1], given, number)):
            found[number] = Answered(AnswerState.DECLINED, reason)
        elif offered:
            still_open = offered.stop == len(history) and number in to_come
            late = still_open and due(history[offered.start].at, to_come[number], policy) < now
            found[number] = Answered(AnswerState.OVERDUE if late else AnswerState.WAITING, "")
    return found


def declined_numbers(plan: Plan) -> list[int]:
    return [n for n, said in answers_for(plan).items() if said.state == AnswerState.DECLINED]


def due(offered_at: datetime, leaves: datetime, policy: Policy) -> datetime:
    """When the firm should have answered."""
    return min(offered_at + timedelta(minutes=policy.answer_within_minutes), leaves)


def offered_since(plan: Plan) -> dict[int, datetime]:
    """For the published version, by number: since when each drive has been as it is."""
    history, digests = _history(plan)
    position = [version.plan_id for version in history].index(plan.pk)
    return {
        number: history[_offered(history, position, number, digest).start].at
        for number, digest in digests.items()
    }


def _still_declined(
    plan: Plan, published: _Published, given: Mapping[tuple[int, str], list[_Given]], number: int
) -> str:
    """The reason, if a draft has changed a declined drive but left it with its firm."""
    answers = given.get((number, published.digests.get(number, "")))
    if plan.published_at or not answers or answers[-1].accepted:
        return ""
    both = Drive.objects.filter(plan__in=(plan.pk, published.plan_id), number=number)
    return answers[-1].reason if len(set(both.values_list("carrier"))) == 1 else ""


def declined_bookings(day: date) -> list[tuple[str, str]]:
    """Each booking's reference with each firm whose last word on it was no."""
    rows = Answer.objects.filter(
        drive__plan__day=day, drive__stops__pickups__isnull=False
    ).order_by("pk")
    names = "drive__stops__pickups__booking__reference", "drive__carrier__name", "accepted"
    last = {(reference, firm): accepted for reference, firm, accepted in rows.values_list(*names)}
    return sorted(pair for pair, accepted in last.items() if not accepted)


def given_in(**plans: object) -> QuerySet[Answer]:
    """The answers to the versions that pass this filter, such as those of a month."""
    drives = Drive.objects.filter(Among("plan", Plan.objects.filter(**plans)))
    return Answer.objects.filter(Among("drive", drives))


def answers_stamp(day: date) -> str:
    """Changes whenever an answer is given. A drive becomes overdue without changing it."""
    answers = Answer.objects.filter(drive__plan__day=day)
    return "{count}.{last}".format(
        **answers.aggregate(count=Count("pk"), last=Max("pk", default=0))
    )


def _history(plan: Plan) -> tuple[list[_Published], Digests]:
    """The versions of the day that were published, oldest first, and this plan's own digests."""
    rows = list(
        Plan.objects.filter(day=plan.day, published_at__isnull=False)
        .order_by("version")
        .values_list("pk", "published_at", "digests__drives")
    )
    if not rows:
        return [], {}
    digests = {pk: dict(kept) for pk, _, kept in rows if kept is not None}
    missing = [pk for pk, _, kept in rows if kept is None]
    if unknown := {plan.pk, *missing}.difference(digests):
        digests |= digests_of(unknown)
    keep_digests({pk: digests[pk] for pk in missing})
    return [_Published(pk, at, digests[pk]) for pk, at, _ in rows if at], digests[plan.pk]


def _given(
    history: list[_Published], positions: dict[int, int]
) -> defaultdict[tuple[int, str], list[_Given]]:
    """The answers to each drive number and digest, oldest first."""
    given = defaultdict(list)
    for plan_id, number, accepted, reason in Answer.objects.filter(
        drive__plan__in=list(positions)
    ).values_list("drive__plan", "drive__number", "accepted", "reason"):
        position = positions[plan_id]
        given[number, history[position].digests[number]].append(_Given(position, accepted, reason))
    return given


def _offered(history: list[_Published], position: int, number: int, digest: str) -> range:
    """The unbroken row of versions, around this one, that have the drive in this form."""

    def has(n: int) -> bool:
        return 0 <= n < len(history) and history[n].digests.get(number) == digest

    if not has(position):
        return range(0)
    first = last = position
    while has(first - 1):
        first -= 1
    while has(last + 1):
        last += 1
    return range(first, last + 1)
