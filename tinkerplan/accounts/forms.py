from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.db.models import Q
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import User


class LoginForm(AuthenticationForm):
    """Takes a username as it is written, or an e-mail address in any case."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].help_text = _("Or your e-mail address.")

    def clean_username(self) -> str:
        typed = self.cleaned_data["username"]
        if "@" not in typed:
            return typed
        names = User.objects.filter(is_active=True).values_list("username", flat=True)
        # Lowered here too, because SQLite knows the case of ASCII letters only.
        for found in (
            names.filter(username=typed),
            names.filter(username__iexact=typed.lower()),
            names.filter(email__iexact=typed.lower()),
        ):
            # An address that several users share names none of them.
            if len(found) == 1:
                return found[0]
        return typed


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _check_password(request: UserRequest, password: str) -> str:
    """As at login, so that an open session is no place to guess it without limit."""
    if authenticate(request, username=request.user.username, password=password) != request.user:
        raise forms.ValidationError(_("This is not your password."))
    return password


def _code_field(help_text: Any, **attributes: object) -> forms.CharField:
    widget = forms.TextInput(
        {"autocomplete": "one-time-code", "autocapitalize": "none", **attributes}
    )
    return forms.CharField(label=_("Code"), help_text=help_text, max_length=40, widget=widget)


class CodeForm(forms.Form):
    code = _code_field(_("The six digits in your app, or a recovery code."), autofocus=True)


class ForgottenForm(forms.Form):
    email = forms.EmailField(
        label=_("E-mail address"),
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email", "autofocus": True}),
    )


class NewPasswordForm(PasswordChangeForm):
    def __init__(self, request: UserRequest) -> None:
        super().__init__(request.user, posted(request))
        self.request = request

    def clean_old_password(self) -> str:
        return _check_password(self.request, self.cleaned_data["old_password"])


class ConfirmForm(forms.Form):
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: UserRequest, **kwargs: Any) -> None:
        super().__init__(posted(request), **kwargs)
        self.request = request

    def clean_password(self) -> str:
        return _check_password(self.request, self.cleaned_data["password"])


class FirstCodeForm(ConfirmForm):
    code = _code_field(_("The six digits that the app shows now."), inputmode="numeric")
    field_order = ["code", "password"]


class EmailForm(ConfirmForm):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    field_order = ["email", "password"]

    def clean(self) -> None:
        # Only after the password, because the answer tells who else has a login.
        if self.errors:
            return
        address, user = self.cleaned_data["email"].lower(), self.request.user
        owners = User.objects.filter(Q(username__iexact=address) | Q(email__iexact=address))
        if address != user.email.lower() and owners.exclude(pk=user.pk).exists():
            self.add_error("email", _("Another user has this address."))
