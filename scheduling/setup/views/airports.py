from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from bookings.models import Airport
from scheduling.setup.forms.airports import AirportForm
from scheduling.setup.views.common import delete_row, edit_row, settings_page
from tinkerplan.accounts.access import UserRequest


@settings_page
def index(request: UserRequest) -> HttpResponse:
    return render(request, "setup/airports.html", {"airports": Airport.objects.all()})


@settings_page
def edit(request: UserRequest, pk: int | None = None) -> HttpResponse:
    airport = Airport() if pk is None else get_object_or_404(Airport, pk=pk)
    return edit_row(
        request,
        AirportForm,
        airport,
        "setup:airports",
        title=str(airport) if pk else _("Add an airport"),
        delete_url=pk and reverse("setup:airport_delete", args=[pk]),
    )


@settings_page
def delete(request: UserRequest, pk: int) -> HttpResponse:
    return delete_row(request, get_object_or_404(Airport, pk=pk), "setup:airports")
