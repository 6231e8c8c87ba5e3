"""Asking for a link to choose a new password, and using it."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import INTERNAL_RESET_SESSION_TOKEN
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from tinkerplan.accounts import resetting, throttling
from tinkerplan.accounts.forms import ForgottenForm, posted
from tinkerplan.accounts.pages.link_view import PasswordLinkView
from tinkerplan.outbox import mail


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    form, delivers = ForgottenForm(posted(request)), mail.delivers()
    if delivers and form.is_valid():
        address = form.cleaned_data["email"]
        # Under a name of its own, so that asking does not lock the login.
        if throttling.allows(request, name := f"reset {address}"):
            throttling.count(request, name)
            resetting.ask(address)
            return render(request, "accounts/forgotten_sent.html", {"address": address})
    return render(request, "accounts/forgotten.html", {"form": form, "delivers": delivers})


class ResetView(PasswordLinkView):
    """Logs nobody in, so a mailbox is no way past two-step login."""

    template_name = "accounts/reset.html"
    token_generator = resetting.tokens

    def form_valid(self, form: Any) -> HttpResponse:
        resetting.complete(form.save(commit=False))
        del self.request.session[INTERNAL_RESET_SESSION_TOKEN]
        messages.success(self.request, _("Your password has been changed. Log in with it."))
        return redirect("accounts:login")
