from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from scheduling.board.comparing import affected, on_the_road
from scheduling.plans import publishing
from scheduling.plans.answers import declined_numbers
from scheduling.plans.changes import changes_since
from scheduling.plans.situations import against_published, past_changes
from scheduling.plans.versions import current_plan, published_plan, versions
from scheduling.plans.withdrawals import confirm_withdrawals, withdrawals_of
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_safe
def review(request: UserRequest, day: date) -> HttpResponse:
    """What publishing the draft would change for carriers and customers."""
    plan, published = current_plan(day), published_plan(day)
    if plan is None or plan == published:
        messages.info(request, _("This day has no draft to publish."))
        return redirect("board:day", day)
    found = against_published(plan, published)
    context = {
        "day": day,
        "plan": plan,
        "published": published,
        "obstacle": publishing.obstacle(plan),
        "customers": (customers := affected(found, against_told=True)),
        "on_the_road": on_the_road(customers, day),
        "carriers": found.carriers,
        "unplanned": plan.placements.filter(pickup=None).select_related("booking"),
        "flagged": [drive for drive in plan.drives.filter(pinned=True) if drive.flags],
        "declined": declined_numbers(plan),
        "left": past_changes(found, plan, published),
        "added": changes_since(plan).added,
    }
    return render(request, "board/publish.html", context)


@for_planners
@require_POST
def publish(request: UserRequest, day: date) -> HttpResponse:
    """Publishes the version that the planner looked at, never a newer one in its place."""
    choice = forms.ModelChoiceField(
        versions(day),
        error_messages=dict.fromkeys(
            ["required", "invalid_choice"], _("This day has no such version. Nothing is published.")
        ),
    )
    try:
        plan = choice.clean(request.POST.get("plan"))
        publishing.publish(plan, request.user)
    except forms.ValidationError as error:
        messages.error(request, error.messages[0])
    except publishing.PublishError as error:
        messages.error(request, str(error))
    else:
        message = _("Version %(version)s is published. Carriers and the service desk can see it.")
        messages.success(request, message % {"version": plan.version})
    return redirect("board:day", day)


@for_planners
@require_POST
def withdrawals_told(request: UserRequest, day: date) -> HttpResponse:
    shown = request.POST.getlist("drive")
    told = [one.drive for one in withdrawals_of(day) if str(one.drive_id) in shown]
    confirm_withdrawals(told, request.user)
    return redirect("board:day", day)
