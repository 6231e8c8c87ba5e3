"""Turning two-step login on and off."""

import re
from base64 import b32encode

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from tinkerplan.accounts import two_step
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.forms import ConfirmForm, FirstCodeForm
from tinkerplan.broker.models import Broker

# In the session until it is confirmed, so that no other session of the user has seen it.
NEW_KEY = "new two-step key"


@sensitive_post_parameters()
def turn_on(request: UserRequest) -> HttpResponse:
    user = request.user
    if user.has_two_step:
        return redirect("accounts:account")
    device = TOTPDevice(
        user=user, name="app", key=request.session.setdefault(NEW_KEY, default_key())
    )
    form = FirstCodeForm(request)
    if form.is_valid():
        if two_step.accepts_first(device, form.cleaned_data["code"]):
            del request.session[NEW_KEY]
            if codes := two_step.turn_on(user, device):
                update_session_auth_hash(request, user)
                messages.success(request, _("Two-step login is on."))
            return _show(request, codes)
        form.add_error("code", _("This code is wrong. Check that the phone's clock is right."))
    context = {
        "form": form,
        "required": two_step.is_required(user, Broker.load()),
        "qr": segno.make(device.config_url).svg_data_uri(light="#fff", omitsize=True),
        "url": device.config_url,
        "key": " ".join(re.findall("....", b32encode(device.bin_key).decode())),
    }
    return render(request, "accounts/two_step_on.html", context)


@sensitive_post_parameters()
def turn_off(request: UserRequest) -> HttpResponse:
    if not request.user.has_two_step:
        return redirect("accounts:account")
    form = ConfirmForm(request)
    if form.is_valid():
        if two_step.turn_off(request.user, by=request.user):
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Two-step login is off."))
        return redirect("accounts:account")
    intro = _("Your password alone will then open your account.")
    if two_step.is_required(request.user, Broker.load()):
        intro = _("It is required of staff, so you must set it up again before you can go on.")
    context = {"form": form, "title": _("Turn off two-step login"), "intro": intro}
    return render(request, "accounts/form.html", context)


@sensitive_post_parameters()
def new_codes(request: UserRequest) -> HttpResponse:
    if not request.user.has_two_step:
        return redirect("accounts:account")
    form = ConfirmForm(request)
    if form.is_valid():
        return _show(request, two_step.renew_codes(request.user))
    context = {
        "form": form,
        "title": _("Make new recovery codes"),
        "intro": _("The codes that you have now will stop working."),
    }
    return render(request, "accounts/form.html", context)


def _show(request: UserRequest, codes: list[str] | None) -> HttpResponse:
    if not codes:
        return redirect("accounts:account")
    return render(request, "accounts/recovery_codes.html", {"codes": codes})
