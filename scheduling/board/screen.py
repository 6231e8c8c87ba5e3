"""Everything on a day's board, for the page and for drawing it again after a change."""

import hashlib
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Max
from django.http import Http404, HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone

from bookings.models import Booking
from carriers.availability.timeline import availability_stamp
from scheduling.board.attention import attention
from scheduling.board.contents import contents
from scheduling.board.drawing import drawing
from scheduling.board.figures import figures
from scheduling.board.overview import booking_counts
from scheduling.board.progress import run_context
from scheduling.board.trips import trip_marks
from scheduling.board.wording import Wording, story
from scheduling.plans.answers import answers_stamp
from scheduling.plans.models import LIVE, Action, Method, Plan, PlanStatus, Policy, Run
from scheduling.plans.versions import versions
from scheduling.plans.withdrawals import withdrawals_of
from scheduling.trips.reading import trips_stamp
from tinkerplan.broker.clock import broker_zone, moment
from tinkerplan.broker.day_choice import day_context

PARTS = ("head", "run", "attention", "figures", "overview")
MOST_LISTED = 6
# Deadlines pass and settings change without a trace in the stamp.
REFRESH_SECONDS = 300


def stamp(day: date) -> str:
    """Changes when the board would."""
    start = moment(day, broker_zone())
    hours = start, start + timedelta(hours=37)
    state = (
        list(versions(day).filter(status__in=LIVE).values_list("pk", "status")),
        Run.objects.filter(day=day).values_list("pk", "finished_at", "stop_requested").last(),
        Booking.objects.filter(airport_time__range=hours).aggregate(Count("pk"), Max("changed_at")),
        answers_stamp(day),
        trips_stamp(day),
        availability_stamp(),
        withdrawals_of(day).filter(seen_at=None).count(),
        timezone.now().timestamp() // REFRESH_SECONDS,
    )
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]


def screen(day: date, version: int | None = None) -> dict[str, Any]:
    # First, so that whatever happens while the rest is read is still noticed.
    seen, run = stamp(day), run_context(day)
    every = list(versions(day).select_related("created_by", "published_by").order_by("-version"))
    by_number = {plan.version: plan for plan in every}
    current = next((plan for plan in every if plan.status in LIVE), None)
    if version is not None and version not in by_number:
        raise Http404
    plan = current if version is None else by_number[version]
    found = contents(plan) if plan else None
    context = {
        **day_context(day),
        **run,
        "plan": plan,
        "current": current,
        "published": next((p for p in every if p.status == PlanStatus.PUBLISHED), None),
        "recent": (recent := story(every, MOST_LISTED)),
        "methods": [Method.JOINT, Method.TWO_STAGE],
        "usual_method": Policy.load().method,
        "attention": attention(day, run["run"], found, plan == current),
        "data": {"stamp": seen},
    }
    if not (plan and current and found):
        return context | {"bookings": booking_counts(day, day + timedelta(days=1)).get(day, 0)}
    context["data"] |= {
        "version": plan.version,
        "current": current.version,
        "erased": bool(plan.erased_at),
        "news": _news(current, dict(recent).get(current, "")),
        "trips": trip_marks(plan),
        **drawing(found),
    }
    redo = by_number[plan.redo_to].step if plan.redo_to else {}
    wording = Wording(day, [plan.step, redo])
    return context | {
        "figures": figures(found),
        "undo": plan.undo_to and wording.doing(plan.step, Action.UNDO),
        "redo": plan.redo_to and wording.doing(redo, Action.REDO),
        "pinned_drives": [drive for drive in found.drives if drive.pinned],
        "pinned_rides": found.version.problem.pinned_rides,
        "keep_apart": found.version.problem.keep_apart,
    }


def _news(current: Plan, said: str) -> str:
    return f"{current.created_by}: {said}" if current.created_by else said


def redrawn(request: HttpRequest, day: date, version: int | None = None) -> dict[str, Any]:
    """The board's data, with the parts of the page that the server writes."""
    context = screen(day, version)
    names = PARTS if context["plan"] else ()
    parts = {name: render_to_string(f"board/{name}.html", context, request) for name in names}
    return {**context["data"], "parts": parts}
