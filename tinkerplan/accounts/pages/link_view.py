from contextlib import nullcontext
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import PasswordResetConfirmView
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.utils.decorators import method_decorator

from tinkerplan.accounts.models import User


@method_decorator(login_not_required, name="dispatch")
class PasswordLinkView(PasswordResetConfirmView):
    """A GET only moves the token into the session, and leads on to an address without it."""

    http_method_names = ["get", "head", "post"]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with transaction.atomic() if request.method == "POST" else nullcontext():
            response = super().dispatch(request, *args, **kwargs)
        # Not no-referrer, under which a browser's POST fails the CSRF check.
        response["Referrer-Policy"] = "strict-origin"
        return response

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        if user and self.request.method == "POST":
            # So that of two uses at once, or a use and a deactivation, the later sees the earlier.
            return User.objects.locked().filter(pk=user.pk).first()
        return user
