from datetime import date

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from carriers.models import Carrier
from scheduling.board.exports.booking_table import booking_table
from scheduling.board.exports.contents import Contents, contents_of
from scheduling.board.exports.printing import print_context
from scheduling.board.exports.workbook import sheets
from scheduling.plans.models import Plan
from tinkerplan.accounts.access import UserRequest, for_planners
from tinkerplan.spreadsheets.downloads import csv_download, xlsx_download
from tinkerplan.wording.languages import in_english


@for_planners
@require_safe
@never_cache
def xlsx(request: UserRequest, day: date, version: int) -> HttpResponse:
    contents = _contents(day, version)
    return xlsx_download(_name(contents.plan), sheets(contents))


@for_planners
@require_safe
@never_cache
@in_english()
def csv(request: UserRequest, day: date, version: int) -> HttpResponse:
    contents = _contents(day, version)
    return csv_download(_name(contents.plan), booking_table(contents))


@for_planners
@require_safe
@never_cache
def print_view(request: UserRequest, day: date, version: int) -> HttpResponse:
    carrier = None
    if chosen := request.GET.get("carrier"):
        try:
            carrier = get_object_or_404(Carrier, pk=int(chosen))
        except ValueError:
            raise Http404 from None
    return render(request, "board/print.html", print_context(_contents(day, version), carrier))


def _contents(day: date, version: int) -> Contents:
    return contents_of(get_object_or_404(Plan.objects.defer("solution"), day=day, version=version))


def _name(plan: Plan) -> str:
    return f"plan-{plan.day}-v{plan.version}-{plan.status}"
