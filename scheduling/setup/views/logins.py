"""What an administrator does about others' logins."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.setup.views.common import settings_page
from tinkerplan.accounts import two_step
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes
from tinkerplan.broker.models import Broker


@settings_page
@require_POST
def require_two_step(request: UserRequest) -> HttpResponse:
    broker = Broker.load()
    broker.staff_two_step = "required" in request.POST
    changes.save(broker, request.user)
    if broker.staff_two_step:
        messages.success(request, _("Two-step login is now required of staff."))
    else:
        messages.success(request, _("Two-step login is now each user's own choice."))
    return redirect("setup:users")


@settings_page
@require_POST
def unlock(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    two_step.unlock(user, by=request.user)
    messages.success(request, _("%(user)s can try again now.") % {"user": user})
    return redirect("setup:users")


@settings_page
def reset_two_step(request: UserRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    if user == request.user:
        # One's own takes the password.
        return redirect("accounts:two_step_off")
    if request.method != "POST":
        return render(request, "setup/two_step_reset.html", {"person": user})
    two_step.turn_off(user, by=request.user)
    messages.success(request, _("%(user)s can log in without a code.") % {"user": user})
    return redirect("setup:users")


urlpatterns = [
    path("two-step/", require_two_step, name="require_two_step"),
    path("<int:pk>/unlock/", unlock, name="user_unlock"),
    path("<int:pk>/two-step/", reset_two_step, name="user_two_step"),
]
