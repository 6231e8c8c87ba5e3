"""A day's versions: who made each and why, and how any two differ."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from scheduling.board.comparing import affected
from scheduling.board.wording import story
from scheduling.engine.difference import difference
from scheduling.plans.versions import current_plan, drives_by_number, versions
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_safe
def history(request: UserRequest, day: date) -> HttpResponse:
    every = list(versions(day).select_related("created_by", "published_by").order_by("-version"))
    context = {
        "day": day,
        "current": current_plan(day),
        "rows": story(every, references=True),
    }
    return render(request, "board/history.html", context)


@for_planners
@require_safe
def compare(request: UserRequest, day: date) -> HttpResponse:
    every = {str(plan.version): plan for plan in versions(day).order_by("-version")}
    old, new = (every.get(request.GET.get(key, "")) for key in ("from", "to"))
    if not (old and new):
        messages.error(request, _("Choose two of this day's versions to compare."))
        return redirect("board:history", day)
    if old.erased_at:
        messages.info(
            request, _("The versions of an erased day are no longer whole enough to compare.")
        )
        return redirect("board:history", day)
    found = difference(drives_by_number(old), drives_by_number(new))
    context = {
        "day": day,
        "versions": every.values(),
        "old": old,
        "new": new,
        "customers": affected(found),
        "carriers": found.carriers,
    }
    return render(request, "board/compare.html", context)
