from datetime import date

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from scheduling.plans.models import Method, Run
from scheduling.plans.runs import request_run, stop_run
from scheduling.plans.versions import ERASED_DAY, is_erased
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_POST
def plan_now(request: UserRequest, day: date) -> HttpResponse:
    method = request.POST.get("method", "")
    if method and method not in Method.values:
        messages.error(request, _("There is no such method. Nothing was planned."))
        return redirect("board:day", day)
    if is_erased(day):
        messages.error(request, ERASED_DAY)
        return redirect("board:day", day)
    run = request_run(day, request.user, method)
    if method and run.method != method:
        messages.warning(request, _("Another run is under way. Choose the method when it ends."))
    return redirect("board:day", day)


@for_planners
@require_POST
def stop(request: UserRequest, day: date, run: int) -> HttpResponse:
    """Stops the run that the planner looked at, never a newer one in its place."""
    stop_run(get_object_or_404(Run, day=day, pk=run), request.user)
    return redirect("board:day", day)


@for_planners
@require_safe
def log(request: UserRequest, day: date) -> HttpResponse:
    runs = (
        Run.objects.filter(day=day)
        .select_related("started_by", "plan")
        .defer("plan__problem", "plan__solution")
    )
    return render(request, "board/log.html", {"day": day, "runs": runs.order_by("-id")})
