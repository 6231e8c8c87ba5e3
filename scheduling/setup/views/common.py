"""What the settings pages have in common."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db import models
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from scheduling.setup.forms.base import SettingsForm
from tinkerplan.accounts.access import UserRequest, View, for_admins
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes


def settings_page(view: View) -> View:
    """For administrators. A POST is checked and saved while no one else changes settings."""

    @for_admins
    @wraps(view)
    def guarded(request: UserRequest, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return view(request, **kwargs)
        with changes.one_at_a_time():
            return view(request, **kwargs)

    return guarded


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def saved(request: UserRequest, row: models.Model, back: str) -> HttpResponse:
    messages.success(request, _("Saved: %(name)s.") % {"name": row})
    return redirect(back)


def edit_row(
    request: UserRequest,
    form_class: type[SettingsForm],
    row: models.Model,
    back: str,
    **context: object,
) -> HttpResponse:
    form = form_class(posted(request), instance=row)
    if form.is_valid():
        changes.save(row, request.user)
        return saved(request, row, back)
    return render(request, "setup/form.html", {"form": form, "back": back, **context})


def delete_row(
    request: UserRequest,
    row: models.Model,
    back: str,
    remedy: str = "",
    delete: Callable[[Any, User], None] = changes.delete,
) -> HttpResponse:
    if request.method != "POST":
        return render(request, "setup/delete.html", {"row": row, "back": back})
    done = _("Deleted: %(name)s.") % {"name": row}
    try:
        delete(row, request.user)
    except changes.RefusedError as error:
        messages.error(request, f"{error} {remedy}".strip())
    else:
        messages.success(request, done)
    return redirect(back)
