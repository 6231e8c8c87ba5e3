"""The user's own password and e-mail address."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from tinkerplan.accounts import audit, two_step
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.forms import EmailForm, NewPasswordForm
from tinkerplan.broker.models import Broker


@require_safe
def account(request: UserRequest) -> HttpResponse:
    context = {
        "required": two_step.is_required(request.user, Broker.load()),
        "codes_left": request.user.recovery_codes.count(),
    }
    return render(request, "accounts/account.html", context)


@sensitive_post_parameters()
def password(request: UserRequest) -> HttpResponse:
    form = NewPasswordForm(request)
    if form.is_valid():
        with transaction.atomic():
            # The whole row would undo a deactivation that came while the password was hashed.
            form.save(commit=False).save(update_fields=["password"])
            audit.record(request.user, "password changed", request.user, name=str(request.user))
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password has been changed."))
        return redirect("accounts:account")
    context = {
        "form": form,
        "title": _("Change password"),
        "intro": _("This logs you out everywhere else."),
    }
    return render(request, "accounts/form.html", context)


@sensitive_post_parameters()
def email(request: UserRequest) -> HttpResponse:
    user = request.user
    form = EmailForm(request, initial={"email": user.email})
    if form.is_valid():
        before, after = {"email": user.email}, {"email": form.cleaned_data["email"]}
        if before != after:
            with transaction.atomic():
                user.email = after["email"]
                user.save(update_fields=["email"])
                audit.record(user, "changed", user, name=str(user), before=before, after=after)
        messages.success(request, _("Your e-mail address is now %(email)s.") % after)
        return redirect("accounts:account")
    context = {
        "form": form,
        "title": _("Change e-mail address"),
        "intro": _("Notices go here, and so does the link if you forget your password."),
    }
    return render(request, "accounts/form.html", context)
