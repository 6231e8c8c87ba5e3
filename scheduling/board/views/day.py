from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from scheduling.board.overview import booking_counts
from scheduling.board.progress import run_context
from scheduling.board.quality import quality_context
from scheduling.board.savings import saved_km
from scheduling.plans.changes import changes_since
from scheduling.plans.display import shown_drives
from scheduling.plans.display_map import map_data
from scheduling.plans.models import Method, Plan, PlanStatus, Policy
from scheduling.plans.stored_roads import roads_of
from tinkerplan.accounts.access import UserRequest, for_planners
from tinkerplan.broker.day_choice import day_context


@for_planners
@require_safe
def day(request: UserRequest, day: date, version: int | None = None) -> HttpResponse:
    # Before the plans: a run that ends in between is then still polled for, and not missed.
    run = run_context(day)
    versions = list(
        Plan.objects.filter(day=day)
        .select_related("published_by")
        .defer("problem", "solution")
        .order_by("-version")
    )
    current = next((plan for plan in versions if plan.status != PlanStatus.SUPERSEDED), None)
    plan = current
    if version is not None:
        plan = next((plan for plan in versions if plan.version == version), None)
        if plan is None:
            raise Http404
    context = {
        **day_context(day),
        **run,
        "bookings": booking_counts(day, day + timedelta(days=1)).get(day, 0),
        "versions": versions,
        "methods": [Method.JOINT, Method.TWO_STAGE],
        "usual_method": Policy.load().method,
        "current": current,
        "published": next((p for p in versions if p.status == PlanStatus.PUBLISHED), None),
        **(_plan_context(plan) if plan else {}),
    }
    return render(request, "board/day.html", context)


def _plan_context(plan: Plan) -> dict[str, object]:
    changes = changes_since(plan)
    drives = shown_drives(plan.drives.all(), [changes])
    unplanned = plan.placements.filter(pickup=None).select_related("booking")
    return {
        "plan": plan,
        **quality_context(plan),
        "changes": changes,
        "roads": roads_of(plan),
        "saved": saved_km(plan),
        "drives": drives,
        "planned": sum(len(drive.parties) for drive in drives),
        "unplanned": list(unplanned.order_by("airport_time", "booking__reference")),
        "map_data": map_data(drives, plan.day),
    }
