from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from bookings.models import Booking, Promise
from bookings.promises import ECONOMIC, PRESETS, Terms, revise_promise, upcoming_on_other_terms
from bookings.wording import in_plain_words
from scheduling.setup.forms.promises import PromiseForm
from scheduling.setup.views.common import delete_row, posted, settings_page
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes

PRESET_NAMES = {
    "current": gettext_lazy("Current"),
    "mixed": gettext_lazy("Mixed"),
    "flexible": gettext_lazy("Flexible"),
}


@settings_page
def index(request: UserRequest) -> HttpResponse:
    promises = Promise.objects.filter(current=True)
    economic = next((Terms.of(row) for row in promises if row.name == ECONOMIC), None)
    context = {
        "classes": [
            (row, in_plain_words(Terms.of(row)), upcoming_on_other_terms(row)) for row in promises
        ],
        "presets": [
            (key, PRESET_NAMES[key], in_plain_words(terms), terms == economic)
            for key, terms in PRESETS.items()
        ],
        "has_bookings": Booking.objects.exists(),
    }
    return render(request, "setup/promises.html", context)


@settings_page
@require_POST
def choose_preset(request: UserRequest, preset: str) -> HttpResponse:
    if preset not in PRESETS:
        raise Http404
    return revise(request, ECONOMIC, PRESETS[preset])


@settings_page
def edit(request: UserRequest, name: str | None = None) -> HttpResponse:
    promise = get_object_or_404(Promise, name=name, current=True) if name else Promise()
    form = PromiseForm(posted(request), instance=promise)
    if form.is_valid():
        return revise(request, promise.name, Terms.of(promise))
    context = {
        "form": form,
        "title": str(promise) if name else _("Add a class"),
        "intro": _("New terms are for new bookings only: a promise already made stays."),
        "back": "setup:promises",
        "delete_url": name and reverse("setup:promise_delete", args=[name]),
    }
    return render(request, "setup/form.html", context)


def revise(request: UserRequest, name: str, terms: Terms) -> HttpResponse:
    promise = revise_promise(name, terms, request.user)
    messages.success(request, _("New %(name)s bookings get these terms.") % {"name": promise})
    return redirect("setup:promises")


@settings_page
def delete(request: UserRequest, name: str) -> HttpResponse:
    promise = get_object_or_404(Promise, name=name, current=True)
    return delete_row(request, promise, "setup:promises", delete=delete_class)


@transaction.atomic
def delete_class(promise: Promise, user: User) -> None:
    if not Promise.objects.filter(current=True).exclude(pk=promise.pk).exists():
        raise changes.RefusedError(_("The last class cannot be deleted: every booking needs one."))
    # Bookings on earlier terms use the class too.
    for row in Promise.objects.filter(name=promise.name):
        changes.delete(row, user)
