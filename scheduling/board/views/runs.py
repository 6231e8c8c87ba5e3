from datetime import date

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from scheduling.board.progress import run_context
from scheduling.plans.models import Run
from scheduling.plans.runs import request_run
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_POST
def plan_now(request: UserRequest, day: date) -> HttpResponse:
    request_run(day, request.user)
    return redirect("board:day", day)


@for_planners
@require_safe
def progress(request: UserRequest, day: date) -> HttpResponse:
    context = run_context(day)
    run = context["run"]
    if not (isinstance(run, Run) and run.active):
        return HttpResponseClientRefresh()
    return render(request, "board/progress.html", {"day": day, **context})


@for_planners
@require_safe
def log(request: UserRequest, day: date) -> HttpResponse:
    runs = (
        Run.objects.filter(day=day)
        .select_related("started_by", "plan")
        .defer("plan__problem", "plan__solution")
    )
    return render(request, "board/log.html", {"day": day, "runs": runs.order_by("-id")})
