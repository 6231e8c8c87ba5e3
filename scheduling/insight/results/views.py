from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduling.insight.period import USUAL_DAYS, Period
from scheduling.insight.period_form import period_context
from scheduling.insight.results import digests
from scheduling.insight.results.pages.discounts import discounts_page
from scheduling.insight.results.pages.page import Page
from scheduling.insight.results.pages.savings import savings_page
from scheduling.insight.results.pages.service import service_page
from scheduling.insight.results.parts.discounts import DISCOUNTS
from scheduling.insight.results.parts.offers import OFFERS
from scheduling.insight.results.parts.part import Part
from scheduling.insight.results.parts.savings import SAVINGS
from scheduling.insight.results.parts.service import SERVICE
from scheduling.insight.sheets import sheet_of
from scheduling.plans.models import Plan, PlanStatus
from tinkerplan.accounts.access import UserRequest, for_planners
from tinkerplan.spreadsheets.downloads import xlsx_download
from tinkerplan.wording.formats import dated

# For making digests in one request. The page asks again for the rest.
SECONDS = 1.0


class Tab(NamedTuple):
    file_name: str
    parts: Sequence[Part]
    # Takes the period, and the days of each part. It gives nothing if there is nothing to show.
    page: Callable[..., Page | None]


TABS = {
    "savings": Tab("savings", (SAVINGS, OFFERS), savings_page),
    "service": Tab("punctuality", (SERVICE,), service_page),
    "discounts": Tab("discounts", (DISCOUNTS,), discounts_page),
}


@for_planners
@require_safe
@never_cache
def results(request: UserRequest, tab: str) -> HttpResponse:
    context, (name, parts, make_page) = period_context(request), TABS[tab]
    if period := context["period"]:
        reading = digests.read(period, parts, SECONDS)
        page = make_page(period, *reading.figures.values())
        # A file cannot say later that it lacked some days, so then the page is shown instead.
        if page and request.GET.get("format") == "xlsx" and not reading.pending:
            tables = {_("Headline"): page.headline()}
            tables |= {sheet: block.table() for sheet, block in page.blocks.items()}
            heading = f"{period.first} – {period.last}"
            sheets = [sheet_of(sheet, table, heading) for sheet, table in tables.items()]
            return xlsx_download(f"{name}-{period.first}-{period.last}", sheets)
        context |= {
            "page": page,
            "published": None if page else _published_nearby(period),
            "pending": len(reading.pending),
            "unreadable": [dated(day, "j M Y") for day in sorted(reading.unreadable)],
        }
    return render(request, f"insight/results/{tab}.html", context | {"tab": tab})


def _published_nearby(period: Period) -> Period | None:
    """For a period without published days: the next ones, or else the last ones before it."""
    plans = Plan.objects.filter(status=PlanStatus.PUBLISHED).order_by("day")
    days, reach = plans.values_list("day", flat=True), timedelta(USUAL_DAYS - 1)
    if first := days.filter(day__gte=period.first).first():
        if first <= period.last:
            return None
        return Period(first, days.filter(day__lte=first + reach).last() or first)
    if last := days.last():
        return Period(days.filter(day__gte=last - reach).first() or last, last)
    return None
