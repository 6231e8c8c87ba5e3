"""Reading statements."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from carriers.access import FirmRequest, for_own_firm
from carriers.models import Carrier
from scheduling.statements.closing import first_open_after, obstacle
from scheduling.statements.files import download
from scheduling.statements.models import ClosedMonth, Terms
from scheduling.statements.months import month_after, month_before, this_month
from scheduling.statements.statement import Month, statements_for
from scheduling.statements.watching import changed_months
from tinkerplan.accounts.access import UserRequest, for_planners

# A longer statement comes with the lines of only the day that is asked for.
MOST_SENT_WHOLE = 300


@for_own_firm
@require_safe
@never_cache
def mine(request: FirmRequest, month: date | None = None, suffix: str = "") -> HttpResponse:
    return _statement(request, request.carrier, month, suffix, planner=False)


@for_planners
@require_safe
@never_cache
def firm(
    request: UserRequest, pk: int, month: date | None = None, suffix: str = ""
) -> HttpResponse:
    return _statement(request, get_object_or_404(Carrier, pk=pk), month, suffix, planner=True)


@for_planners
@require_safe
@never_cache
def overview(request: UserRequest, month: date | None = None, suffix: str = "") -> HttpResponse:
    found = statements_for(month or this_month(), kept=not suffix)
    if suffix:
        return download(found, None, suffix)
    everything = found.together()
    context = {
        **_month_context(found, "overview"),
        "firms": [
            (carrier, found.of(carrier.pk), found.of(carrier.pk).parts())
            for carrier in Carrier.objects.all()
            if carrier.active or carrier.pk in found.firms
        ],
        "statement": everything,
        "parts": everything.parts(),
        "digest": found.digest(),
        "obstacle": obstacle(found),
        "can_carry": any(change.difference for change in everything.changes),
        "carry_to": first_open_after(found.month),
        "watching": ClosedMonth.objects.exclude(month=found.month).exists(),
    }
    return render(request, "statements/overview.html", context)


@for_planners
@require_safe
@never_cache
def others_changed(request: UserRequest, month: date) -> HttpResponse:
    """The overview fetches this afterwards, as it reads a year of plans."""
    return render(request, "statements/changed.html", {"months": changed_months(but=month)})


def _statement(
    request: UserRequest, carrier: Carrier, month: date | None, suffix: str, planner: bool
) -> HttpResponse:
    found = statements_for(month or this_month(), kept=not suffix)
    if suffix:
        return download(found, carrier, suffix)
    statement = found.of(carrier.pk)
    context = {
        **(_month_context(found, "firm", carrier.pk) if planner else _month_context(found, "mine")),
        "carrier": carrier,
        "statement": statement,
        "parts": statement.parts(),
        "terms": Terms.current(),
        "planner": planner,
        "opened": (opened := request.GET.get("day", "")),
        "by_day": len(statement.lines) > MOST_SENT_WHOLE and opened != "all",
    }
    return render(request, "statements/statement.html", context)


def _month_context(found: Month, page: str, *args: int) -> dict[str, Any]:
    def address(name: str, month: date) -> str:
        return reverse(f"statements:{page}_{name}", args=[*args, month])

    month, now = found.month, this_month()
    return {
        "month": month,
        "closed": found.closed,
        "links": {
            "before": address("month", month_before(month)),
            "after": address("month", month_after(month)),
            "now": address("month", now) if month != now else "",
            "csv": address("csv", month),
            "xlsx": address("xlsx", month),
        },
    }
