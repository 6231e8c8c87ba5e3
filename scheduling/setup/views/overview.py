from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from bookings.models import Booking
from carriers.models import CarrierUser, Fleet
from scheduling.health.wording import health_lines
from scheduling.setup.history import latest_changes
from scheduling.setup.views.common import settings_page
from tinkerplan.accounts.access import UserRequest
from tinkerplan.accounts.models import AuditEntry


class Step(NamedTuple):
    title: str
    why: str
    url: str
    done: bool


def checklist() -> list[Step]:
    has_bookings = Booking.objects.exists()
    return [
        Step(
            _("Add a carrier"),
            _("Its depot, vehicles and rates. Every drive starts and ends at a depot."),
            "setup:carrier_add",
            Fleet.objects.filter(carrier__active=True).exists(),
        ),
        Step(
            _("Give the carrier a login"),
            _("It sees its own published drives, and nothing else."),
            "setup:carriers",
            CarrierUser.objects.exists(),
        ),
        Step(
            _("Choose your promises"),
            _("How much longer a shared ride may take. A booking keeps the promise it came with."),
            "setup:promises",
            has_bookings or AuditEntry.objects.filter(subject_type="bookings.promise").exists(),
        ),
        Step(
            _("Import your first bookings"),
            _("From a CSV or XLSX file. Then plan a day, or leave that to the nightly run."),
            "bookings:import",
            has_bookings,
        ),
    ]


@settings_page
def index(request: UserRequest) -> HttpResponse:
    steps = checklist()
    context = {
        "steps": steps,
        "next_step": next((step for step in steps if not step.done), None),
        "health": health_lines(),
        "history": latest_changes(20),
    }
    return render(request, "setup/index.html", context)
