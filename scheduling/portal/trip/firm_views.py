"""The dispatcher's side: a drive's link, and its times."""

from datetime import date

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from bookings.models import Booking
from carriers.access import FirmRequest, for_own_firm
from scheduling.plans.models import Drive
from scheduling.portal.day_pages import drive_url
from scheduling.portal.drives import ever_published_drives
from scheduling.portal.trip.forms import LinkForm, TimesForm
from scheduling.trips import links
from scheduling.trips.models import DriveKey
from scheduling.trips.reading import trip_of
from scheduling.trips.recording import RefusedError, correct
from tinkerplan.converters import parse_day


@for_own_firm
@require_POST
def link(request: FirmRequest, day: date, number: int) -> HttpResponse:
    drive, form = _drive(request, day, number), LinkForm(request.POST)
    if drive is None:
        return _refused(request, day, _("Drive %d was withdrawn. It is no longer yours.") % number)
    if not form.is_valid():
        return _refused(request, day, _("That could not be read, and the link was not changed."))
    if form.cleaned_data["action"] == "revoke":
        links.revoke_link(drive, request.user, form.cleaned_data["link"])
    elif links.expired(drive):
        return _refused(request, day, _("Drive %d is over: a link would not work.") % number)
    elif links.handed_back(drive):
        return _refused(request, day, _declined(number))
    else:
        links.make_link(drive, request.user, replacing=form.cleaned_data["link"])
    return redirect(drive_url(request.carrier, _came_from(request, day), day, number))


@for_own_firm
@require_http_methods(["GET", "HEAD", "POST"])
def times(request: FirmRequest, day: date, number: int) -> HttpResponse:
    drive = _drive(request, day, number)
    if drive is None:
        return _refused(request, day, _("Drive %d was withdrawn. It is no longer yours.") % number)
    if links.handed_back(drive):
        return _refused(request, day, _declined(number))
    trip, back = trip_of(drive), drive_url(request.carrier, _came_from(request, day), day, number)
    form = TimesForm(trip, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            correct(drive, form.changes, request.user)
        except RefusedError as error:
            for name, reason in error.reasons.items():
                form.add_error(name, reason)
        else:
            return redirect(back)

    groups: dict[int | None, list[object]] = {}
    for field in form:
        step = trip.steps[field.name]
        groups.setdefault(step.booking, []).append((step, field))
    bookings = Booking.objects.in_bulk(filter(None, groups))
    context = {
        "day": day,
        "drive": drive,
        "form": form,
        "back": back,
        "groups": [(pk and bookings[pk], fields) for pk, fields in groups.items()],
    }
    return render(request, "portal/trip/times.html", context)


def _drive(request: FirmRequest, day: date, number: int) -> Drive | None:
    """Nothing if it has been withdrawn. One that never was this firm's is not found."""
    if not ever_published_drives(request.carrier).filter(plan__day=day, number=number).exists():
        raise Http404
    return links.published_drive(DriveKey(request.carrier.pk, day, number))


def _came_from(request: FirmRequest, day: date) -> date:
    """Where the dispatcher came from: a drive that crosses midnight is on two days' pages."""
    try:
        return parse_day(request.GET.get("from", ""))
    except ValueError:
        return day


def _declined(number: int) -> str:
    return _("You have declined drive %d. Accept it first.") % number


def _refused(request: FirmRequest, day: date, why: str) -> HttpResponse:
    messages.error(request, why)
    return redirect("portal:day", _came_from(request, day))
