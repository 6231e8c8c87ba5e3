"""The pages on which a firm keeps its drivers and vehicles."""

from contextlib import nullcontext
from typing import Any, NamedTuple

from django.contrib import messages
from django.forms import ModelForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from carriers.access import FirmRequest, for_own_firm
from carriers.drivers.models import Driver, RestRules, Vehicle
from scheduling.plans.locking import plans_locked
from scheduling.portal.drivers.assigning import drives_to_come, set_active
from scheduling.portal.drivers.forms import DriverForm, VehicleForm
from scheduling.portal.drivers.wording import length
from tinkerplan.accounts import audit
from tinkerplan.wording.formats import dated


class Kind(NamedTuple):
    model: type[Driver | Vehicle]
    form: type[ModelForm]
    add: Any
    # The name of its page. The other routes are named after it.
    route: str


DRIVER = Kind(Driver, DriverForm, gettext_lazy("Add a driver"), "portal:driver")
VEHICLE = Kind(Vehicle, VehicleForm, gettext_lazy("Add a vehicle"), "portal:vehicle")


@for_own_firm
@require_safe
def index(request: FirmRequest) -> HttpResponse:
    limits = RestRules.load().limits
    vehicles = request.carrier.vehicles.select_related("vehicle_type")
    context = {
        "drivers": sorted(request.carrier.drivers.all(), key=_in_order),
        "vehicles": sorted(vehicles, key=_in_order),
        "limits": {name: length(time) for name, time in limits._asdict().items() if time},
    }
    return render(request, "portal/drivers/index.html", context)


def _in_order(member: Driver | Vehicle) -> tuple[bool, str]:
    return not member.active, str(member).casefold()


def _own(request: FirmRequest, kind: Kind, pk: int) -> Any:
    return get_object_or_404(kind.model, carrier=request.carrier, pk=pk)


@for_own_firm
@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: FirmRequest, kind: Kind, pk: int | None = None) -> HttpResponse:
    posted = request.method == "POST"
    # Locked, so that two taps cannot both find the name free.
    with plans_locked() if posted else nullcontext():
        member = kind.model(carrier=request.carrier) if pk is None else _own(request, kind, pk)
        title = kind.add if pk is None else str(member)
        form = kind.form(request.POST if posted else None, instance=member)
        if form.is_valid():
            if form.has_changed():
                form.save()
                action = "added" if pk is None else "changed"
                audit.record(request.user, action, member, name=str(member), of=form.changed_data)
            messages.success(request, _("Saved: %(name)s.") % {"name": member})
            return redirect(f"{kind.route}_add" if "more" in request.POST else "portal:drivers")
    context = {
        "form": form,
        "title": title,
        "member": member,
        "retire": f"{kind.route}_retire",
        "to_come": drives_to_come(member) if member.pk else [],
    }
    return render(request, "portal/drivers/edit.html", context)


@for_own_firm
@require_POST
def retire(request: FirmRequest, kind: Kind, pk: int) -> HttpResponse:
    back = "bring_back" in request.POST
    with plans_locked():
        member = _own(request, kind, pk)
        left = set_active(member, back, request.user)
    done = _("Brought back: %(name)s.") if back else _("Retired: %(name)s.")
    messages.success(request, done % {"name": member})
    if left:
        drives = ", ".join(
            _("drive %(number)d of %(day)s") % {"number": duty.number, "day": dated(duty.day)}
            for duty in left
        )
        messages.warning(request, _("To assign again: %(drives)s.") % {"drives": drives})
    return redirect("portal:drivers")
