from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from carriers.models import Carrier
from scheduling.setup.forms.carriers import CarrierForm, FleetForm, fleet_forms
from scheduling.setup.views.common import delete_row, posted, saved, settings_page
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import User
from tinkerplan.broker import changes


@settings_page
def index(request: UserRequest) -> HttpResponse:
    carriers = Carrier.objects.prefetch_related("fleets__vehicle_type", "users__user")
    return render(request, "setup/carriers.html", {"carriers": carriers})


@settings_page
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    carrier = Carrier() if pk is None else get_object_or_404(Carrier, pk=pk)
    title = carrier.name or _("Add a carrier")
    form = CarrierForm(posted(request), instance=carrier)
    fleets = fleet_forms(carrier, posted(request))
    ticked = [fleet for fleet in fleets if fleet.ticked]
    if form.is_valid() and carrier.active and not ticked:
        form.add_error(None, _("A carrier that takes drives needs at least one vehicle type."))
    if form.is_valid() and all(fleet.is_valid() for fleet in ticked):
        save_carrier(carrier, fleets, request.user)
        return saved(request, carrier, "setup:carriers")
    context = {
        "form": form,
        "fleets": fleets,
        "title": title,
        "back": "setup:carriers",
        "delete_url": pk and reverse("setup:carrier_delete", args=[pk]),
    }
    return render(request, "setup/carrier.html", context)


def save_carrier(carrier: Carrier, fleets: list[FleetForm], user: User) -> None:
    changes.save(carrier, user)
    for fleet in fleets:
        if fleet.ticked:
            fleet.instance.carrier = carrier
            changes.save(fleet.instance, user)
        elif fleet.instance.pk:
            changes.delete(fleet.instance, user)


@settings_page
def delete(request: UserRequest, pk: int) -> HttpResponse:
    remedy = _("To stop planning it, untick “Takes drives”.")
    return delete_row(request, get_object_or_404(Carrier, pk=pk), "setup:carriers", remedy)
