from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.plans import publishing
from scheduling.plans.models import Plan
from tinkerplan.accounts.access import UserRequest, for_planners


@for_planners
@require_POST
def publish(request: UserRequest, day: date) -> HttpResponse:
    """Publishes the version that the planner looked at, never a newer one in its place."""
    choice = forms.ModelChoiceField(
        Plan.objects.filter(day=day),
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
