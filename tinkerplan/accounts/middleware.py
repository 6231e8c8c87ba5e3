from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from tinkerplan.accounts import sessions, two_step

BEFORE_TWO_STEP = {"accounts:two_step_on", "accounts:logout", "language"}


class SessionRules(MiddlewareMixin):
    """Comes before the middleware that asks for a login, because it may end the session."""

    def process_view(self, request: Any, view: Any, *_arguments: Any) -> HttpResponse | None:
        # These take a link or a token, and no session counts there.
        if not getattr(view, "login_required", True):
            return None
        sessions.keep_alive(request)
        user = request.user
        if not user.is_authenticated or user.has_two_step:
            return None
        if not two_step.is_required(user, request.broker):
            return None
        if request.resolver_match.view_name in BEFORE_TWO_STEP:
            return None
        url = reverse("accounts:two_step_on")
        # Or htmx would put the whole page inside a part of this one.
        return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
