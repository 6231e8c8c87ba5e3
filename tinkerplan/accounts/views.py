from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from tinkerplan.accounts import audit
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import Role

FIRST_PAGE = {
    Role.ADMIN: "board:days",
    Role.PLANNER: "board:days",
    Role.SERVICE: "desk:today",
    Role.CARRIER: "portal:today",
}


def home(request: UserRequest) -> HttpResponse:
    return redirect(FIRST_PAGE[Role(request.user.role)])


@sensitive_post_parameters()
def password(request: UserRequest) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with transaction.atomic():
            form.save()
            audit.record(request.user, "password changed", request.user)
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password has been changed."))
        return redirect("home")
    return render(request, "accounts/password.html", {"form": form})
