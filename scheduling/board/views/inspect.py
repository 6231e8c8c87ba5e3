"""The side panel."""

from contextlib import suppress
from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from scheduling.board.inspecting import about_booking, about_drive, about_places
from scheduling.plans.edit_roads import with_kept_answers
from scheduling.plans.models import Plan
from scheduling.plans.opening import Opened, OutdatedError, opened, under_settings
from scheduling.plans.versions import current_plan, versions
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_safe
def inspect(request: UserRequest, day: date, version: int) -> HttpResponse:
    """`?booking=` a reference, or `?drive=` a number."""
    plan, found, context = _opened(day, version)
    reference, layout = request.GET.get("booking"), found.layout
    positions = {str(number): position for position, number in enumerate(found.numbers)}
    position = positions.get(request.GET.get("drive", ""))
    if reference is not None and reference in layout.instance.number:
        context |= about_booking(found, reference)
        position = layout.drive_of.get(layout.booking(reference))
    elif position is None and request.GET:
        raise Http404
    if position is not None:
        context |= about_drive(plan, found, position)
    return render(request, "board/inspector.html", context)


@for_planners
@require_safe
def places(request: UserRequest, day: date, version: int) -> HttpResponse:
    """Apart from the rest of the panel, which need not wait for this search."""
    plan, found, context = _opened(day, version)
    if (reference := request.GET.get("booking")) is not None:
        if reference not in found.layout.instance.number:
            raise Http404
        if plan.erased_at:
            return HttpResponse()
        context |= about_places(with_kept_answers(plan, found, reference), reference)
    return render(request, "board/places.html", context)


def _opened(day: date, version: int) -> tuple[Plan, Opened, dict[str, Any]]:
    """The current version is seen as an override would see it: with today's carriers and rates."""
    plan = get_object_or_404(versions(day), version=version)
    found, editable = opened(plan), plan == current_plan(day) and not plan.erased_at
    if editable:
        with suppress(OutdatedError):
            found = under_settings(plan)
    return plan, found, {"day": day, "plan": plan, "editable": editable}
