"""The password, the second step, and the page for whoever has tried too often."""

from datetime import datetime, timedelta
from math import ceil
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_post_parameters

from tinkerplan.accounts import sessions, throttling, two_step
from tinkerplan.accounts.forms import CodeForm, LoginForm, posted
from tinkerplan.accounts.models import Role, User


class PasswordStep(LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def form_valid(self, form: Any) -> HttpResponse:
        return sessions.begin(self.request, form.get_user(), self.get_success_url())


@login_not_required
def login(request: HttpRequest) -> HttpResponseBase:
    """Every page sends a visitor here, so this is where a new installation is noticed."""
    roles = set(User.objects.filter(is_active=True).order_by().values_list("role", flat=True))
    if not roles:
        return redirect("setup:first_visit")
    return PasswordStep.as_view(extra_context={"needs_administrator": Role.ADMIN not in roles})(
        request
    )


@login_not_required
@sensitive_post_parameters()
def code(request: HttpRequest) -> HttpResponse:
    if not (waiting := sessions.halfway(request)):
        messages.info(request, _("Give your password first."))
        return redirect("accounts:login")
    (user, then), form = waiting, CodeForm(posted(request))
    if form.is_valid() and throttling.allows(request, user.username):
        try:
            if _passes(request, user, form.cleaned_data["code"]):
                return sessions.finish(request, user, then)
            throttling.count(request, user.username)
            form.add_error("code", _("This code is wrong, or has been used already."))
        except two_step.TooSoonError as error:
            form.add_error("code", _pause(error.until))
    return render(request, "accounts/code.html", {"form": form})


def _passes(request: HttpRequest, user: User, typed: str) -> bool:
    if not two_step.use_recovery_code(user, typed):
        return two_step.use_app_code(user, typed)
    left = user.recovery_codes.count()
    text = ngettext(
        "You have %(number)d recovery code left. You can make new ones under Account.",
        "You have %(number)d recovery codes left. You can make new ones under Account.",
        left,
    )
    messages.warning(request, text % {"number": left})
    return True


def _pause(until: datetime) -> str:
    seconds = _seconds(until)
    text = ngettext(
        "The last code was wrong. Wait %(number)d second, or use a recovery code.",
        "The last code was wrong. Wait %(number)d seconds, or use a recovery code.",
        seconds,
    )
    return text % {"number": seconds}


def locked_out(request: HttpRequest, response: HttpResponse, credentials: Any) -> HttpResponse:
    until = throttling.locked_until(request, credentials) or timezone.now()
    # Rounded up, so that it is true at the minute shown.
    context = {"until": until + timedelta(seconds=59), "minutes": ceil(_seconds(until) / 60)}
    page = render(request, "accounts/locked.html", context, status=429)
    page["Retry-After"] = _seconds(until)
    return page


def _seconds(until: datetime) -> int:
    return max(ceil((until - timezone.now()).total_seconds()), 1)
