"""Cancelling, restoring and moving the pin, each for a trip and those linked to it if asked."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from bookings.checking import OrderError
from bookings.drafting import Drafter
from bookings.models import BookingStatus
from bookings.orders import Party
from bookings.pages.forms.fields import CoordinatesField
from bookings.pages.views.common import at_same_address, linked, party_or_404, unless_erased
from bookings.saving import StaleError, save
from tinkerplan.accounts.access import UserRequest, for_planners, for_staff
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import CONTRADICTION_KM, locate


@for_staff
@require_http_methods(["GET", "HEAD", "POST"])
@unless_erased
def set_status(request: UserRequest, pk: int, status: str) -> HttpResponse:
    party, cancelling = party_or_404(pk), status == BookingStatus.CANCELLED
    done = _("%s is cancelled.") if cancelling else _("%s is active again.")
    if _is(party, status):
        messages.info(request, done % party.lead.reference)
        return redirect("bookings:detail", party.lead.pk)
    # Never the outward trip of a return, which may have been driven already.
    returns = [
        other
        for other in linked(party)
        if other.lead.outward_id == party.lead.pk
        and not (_is(other, status) or other.lead.erased_at)
    ]
    if request.method != "POST":
        context = {"party": party, "returns": returns, "cancelling": cancelling}
        return render(request, "bookings/status.html", context)
    parties = [party, *(returns if "linked" in request.POST else [])]
    _change(request, parties, done, "page", status=status, restored=not cancelling)
    return redirect("bookings:detail", party.lead.pk)


def _is(party: Party, status: str) -> bool:
    """One that is cancelled with its flight can be restored, and also cancelled for good."""
    return party.lead.status == party.lead.booked_status == status


@for_planners
@require_POST
@unless_erased
def pin(request: UserRequest, pk: int) -> HttpResponse:
    party = party_or_404(pk)
    try:
        lat, lon = CoordinatesField().clean(request.POST.get("coordinates"))
    except forms.ValidationError:
        remedy = _("Write latitude and longitude, such as 52.0886, 5.1174.")
        messages.error(request, _("Nothing was saved. %s") % remedy)
        return redirect("bookings:detail", party.lead.pk)
    if request.POST.get("revision") != str(party.lead.revision):
        _refuse_as_stale(request)
    else:
        others = at_same_address(party, linked(party)) if "linked" in request.POST else []
        done = _("The pin of %s is saved.")
        _change(request, [party, *others], done, "map", lat=lat, lon=lon, pinned=True)
        _warn_if_far(request, party_or_404(pk))
    return redirect("bookings:detail", party.lead.pk)


def _warn_if_far(request: UserRequest, party: Party) -> None:
    centre = locate(party.lead.postcode, party.lead.city)
    if centre and (km := crow_km(party.lead, centre)) > CONTRADICTION_KM:
        warning = _("The pin is %d km from the postcode or town. Check that this is meant.")
        messages.warning(request, warning % round(km))


def _change(request: UserRequest, parties: list[Party], done: str, way: str, **values: Any) -> None:
    drafter = Drafter()
    try:
        drafts = [drafter.draft(party.order().updated(**values), party) for party in parties]
        drafter.quote(drafts)
        save(drafts, request.user, source=way)
    except OrderError as error:
        remedies = dict.fromkeys(remedy for _field, remedy in error.faults)
        messages.error(request, _("Nothing was saved. %s") % " ".join(remedies))
    except StaleError:
        _refuse_as_stale(request)
    else:
        for party in parties:
            messages.success(request, done % party.lead.reference)


def _refuse_as_stale(request: UserRequest) -> None:
    remedy = _("The booking has changed since you opened it. Check it, and try again.")
    messages.error(request, _("Nothing was saved. %s") % remedy)
