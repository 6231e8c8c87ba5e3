"""How a published day stands now, for the engine's repair."""

import math
from datetime import UTC, date, datetime, timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

from scheduling.engine.difference import Difference, difference
from scheduling.engine.english import english
from scheduling.engine.repair.situation import GIVEN_UP_MINUTES, Situation
from scheduling.plans.answers import declined_bookings, declined_numbers
from scheduling.plans.limits import reach_of
from scheduling.plans.models import Answer, Drive, Placement, Plan, Policy
from scheduling.plans.versions import drives_by_number, published_plan
from tinkerplan.broker.clock import broker_zone

# Departures are counted from a round time, so that a proposal holds while a planner reads it.
STEP_SECONDS = 300
GIVEN_UP = timedelta(minutes=GIVEN_UP_MINUTES)


def situation_of(plan: Plan, more_minutes: float = 0) -> Situation:
    """`more_minutes` is how long the result will take to come."""
    policy, now = Policy.load(), timezone.now()
    soonest = soonest_after(now, policy.notice_minutes + more_minutes)
    set_off, picked_up = import_string(settings.RECORDED_PROGRESS)(plan.day)
    return Situation(
        now=now,
        notice_minutes=(soonest - now).total_seconds() / 60,
        least_gain=policy.cost_per_changed_pickup,
        set_off=set_off,
        picked_up=picked_up,
        dropped=_dropped(plan, now),
        declined=declined_bookings(plan.day),
    )


def soonest_after(now: datetime, minutes: float) -> datetime:
    steps = math.ceil((now.timestamp() + 60 * minutes) / STEP_SECONDS)
    return datetime.fromtimestamp(steps * STEP_SECONDS, UTC)


def has_begun(day: date) -> bool:
    """Whether it is published, and so near that a drive for it might have to leave by now."""
    start = reach_of(day, broker_zone(), Policy.load())[0]
    return start <= timezone.now() and published_plan(day) is not None


def against_published(plan: Plan, published: Plan | None) -> Difference:
    return difference(drives_by_number(published) if published else {}, drives_by_number(plan))


def past_changes(found: Difference, plan: Plan, published: Plan | None) -> list[int]:
    """The drives in which the two were `found` to differ, and that should have left by either."""
    numbers = [n for c in found.carriers.values() for n in (*c.new, *c.changed, *c.withdrawn)]
    both = [plan, published] if published else [plan]
    left = Drive.objects.filter(plan__in=both, leaves_depot__lt=timezone.now())
    return sorted(set(left.values_list("number", flat=True)).intersection(numbers))


def start_for(plan: Plan) -> tuple[Plan, list[str]]:
    """The version to go on from, with a note if it is another: only the published is driven."""
    published = published_plan(plan.day)
    if published is None or published == plan:
        return plan, []
    if not past_changes(against_published(plan, published), plan, published):
        return plan, []
    note = english(
        "Version %(version)d has other drives on the road than were published, "
        "so this starts from the published version. History keeps its edits."
    )
    return published, [note % {"version": plan.version}]


def _dropped(plan: Plan, now: datetime) -> dict[str, datetime]:
    """The bookings of the declined drives that a taxi can still be of use to."""
    numbers = declined_numbers(plan)
    if not numbers:
        return {}
    declines = Answer.objects.filter(drive__plan__day=plan.day, accepted=False)
    since = dict(declines.values_list("drive__number", "given_at"))
    recent = Placement.objects.filter(plan=plan, airport_time__gt=now - GIVEN_UP)
    placements = recent.filter(pickup__drive__number__in=numbers)
    rows = placements.values_list("booking__reference", "pickup__drive__number")
    return {reference: since[number] for reference, number in rows}
