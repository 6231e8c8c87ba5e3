"""A firm's drives on paper, in files and in a calendar."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from carriers.access import FirmRequest, for_own_firm
from scheduling.portal.drives import published_drives
from scheduling.portal.exports.day_sheet import day_sheets, each_once
from scheduling.portal.exports.feed_address import feed_with, whole_url
from scheduling.portal.exports.feed_events import feed_events
from scheduling.portal.exports.forms import DaysForm
from scheduling.portal.exports.page import show_page
from scheduling.portal.exports.tables import booking_table
from scheduling.portal.exports.workbook import sheets
from scheduling.trips.firm_drives import FirmDrive, firm_drives
from tinkerplan.accounts.access import View
from tinkerplan.broker.models import Broker
from tinkerplan.calendar_file import ICS, write_calendar
from tinkerplan.spreadsheets.downloads import csv_download, xlsx_download
from tinkerplan.wording.languages import in_english, speaking

REFRESH = timedelta(minutes=15)


def for_days(view: Callable[[FirmRequest, list[date]], HttpResponse]) -> View:
    """Gives the view the days from `?first=` to `?last=`, or shows what is wrong with them."""

    @for_own_firm
    @require_safe
    @never_cache
    def with_days(request: FirmRequest) -> HttpResponse:
        form = DaysForm(request.GET)
        if not form.is_valid():
            return show_page(request, 400, days_form=form)
        return view(request, form.days)

    return with_days


@for_days
def day_sheet(request: FirmRequest, days: list[date]) -> HttpResponse:
    found = day_sheets(request.carrier, days)
    context = {
        **_printed(request, days),
        # No paper for a day with nothing on it. One line names those.
        "sheets": [sheet for sheet in found if sheet.drives or sheet.withdrawn],
        "empty": [sheet for sheet in found if not (sheet.drives or sheet.withdrawn)],
    }
    return render(request, "portal/exports/day_sheet.html", context)


@for_days
def driver_sheets(request: FirmRequest, days: list[date]) -> HttpResponse:
    found = day_sheets(request.carrier, days)
    context = {**_printed(request, days), "drives": each_once(found), "empty": found}
    return render(request, "portal/exports/driver_sheets.html", context)


@for_days
@in_english()
def csv(request: FirmRequest, days: list[date]) -> HttpResponse:
    return csv_download(_file_name(days), booking_table(_drives(request, days)))


@for_days
def xlsx(request: FirmRequest, days: list[date]) -> HttpResponse:
    return xlsx_download(_file_name(days), sheets(request.carrier, days, _drives(request, days)))


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    found = feed_with(secret)
    if found is None:
        raise Http404
    broker = Broker.load()
    # Not the reader's: two calendars would keep changing each other's events.
    with speaking(broker.language):
        name = _("%(firm)s: drives for %(broker)s") % {
            "firm": found.carrier.name,
            "broker": broker.name or "Tinkerplan",
        }
        file = write_calendar(feed_events(found, partial(whole_url, request)), name, REFRESH)
    return HttpResponse(file, content_type=ICS, headers={"X-Robots-Tag": "noindex"})


def _printed(request: FirmRequest, days: list[date]) -> dict[str, object]:
    return {"carrier": request.carrier, "first": days[0], "last": days[-1], "now": timezone.now()}


def _drives(request: FirmRequest, days: list[date]) -> list[FirmDrive]:
    """By the plan's day, so that the files of two days never both hold a drive."""
    drives = published_drives(request.carrier).filter(plan__day__in=days)
    return firm_drives(drives.order_by("plan__day", "leaves_depot", "id"))


def _file_name(days: list[date]) -> str:
    return f"drives-{days[0]}" + (f"-to-{days[-1]}" if len(days) > 1 else "")
