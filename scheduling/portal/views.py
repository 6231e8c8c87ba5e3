from datetime import date, timedelta
from functools import reduce
from operator import or_

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from carriers.access import FirmRequest, for_own_firm
from scheduling.plans.display_map import map_data
from scheduling.plans.models.answer import LONGEST_REASON
from scheduling.portal.days import one_day, several_days, total_of
from scheduling.portal.drives import drives_on, next_day_with_drives
from scheduling.portal.folding import folding_of
from scheduling.portal.glances import Glance, News, elsewhere, glances_at
from scheduling.portal.offers import offers_of
from tinkerplan.broker.day_choice import chosen_day, day_context

WEEK = timedelta(7)


# These three do not redirect, so that a bookmark always opens the day it is.
@for_own_firm
@require_safe
def today(request: FirmRequest) -> HttpResponse:
    if "date" in request.GET:
        return redirect("portal:day", chosen_day(request))
    return day(request, timezone.localdate())


@for_own_firm
@require_safe
def tomorrow(request: FirmRequest) -> HttpResponse:
    return day(request, timezone.localdate() + timedelta(1))


@for_own_firm
@require_safe
def this_week(request: FirmRequest) -> HttpResponse:
    return week(request, timezone.localdate())


# A busy day repeats the firm's drivers and vehicles for each drive, and goes to a phone.
@gzip_page
@for_own_firm
@require_safe
def day(request: FirmRequest, day: date) -> HttpResponse:
    if "inside" in request.GET:
        return _inside(request, day, request.GET["inside"])
    strip = _seven_from(day - timedelta(1))
    glances = glances_at(request.carrier, {*strip, *_seven_from(timezone.localdate())})
    firm_day = one_day(request.carrier, glances[day], request.GET)
    open_all = request.GET.get("open") == "all"
    folding = folding_of(firm_day.shown, open_all=open_all, paged=firm_day.paged)
    shown = [offer.shown for offer in firm_day.shown]
    context = {
        **day_context(day),
        "tab": {0: "today", 1: "tomorrow"}.get((day - timezone.localdate()).days),
        "tab_news": _tab_news(glances),
        "carrier": request.carrier,
        "firm_day": firm_day,
        "plan": firm_day.plan,
        "drives": shown,
        "offers": firm_day.offers,
        "folding": folding,
        "longest_reason": LONGEST_REASON,
        "strip": [glances[other] for other in strip],
        "elsewhere": elsewhere(glances.values(), glances[day].news),
        "next_day": None if shown else next_day_with_drives(request.carrier, day),
        "map_data": map_data([one for one in shown if one.drive.pk not in folding.later], day),
    }
    return render(request, "portal/day.html", context)


def _inside(request: FirmRequest, day: date, pk: str) -> HttpResponse:
    """What a folded drive hides. There is none once a new version is published."""
    drives = drives_on(request.carrier, day).filter(pk=pk if pk.isdecimal() and len(pk) < 19 else 0)
    if not (offers := offers_of(request.carrier, drives)):
        raise Http404
    (offer,) = offers
    context = {"day": day, "offer": offer, "shown": offer.shown, "drive": offer.drive}
    html = render_to_string("portal/drive_inside.html", context, request)
    return JsonResponse({"html": html, "maps": map_data([offer.shown], day)})


@gzip_page
@for_own_firm
@require_safe
def week(request: FirmRequest, day: date) -> HttpResponse:
    glances = glances_at(request.carrier, {*_seven_from(day), *_seven_from(timezone.localdate())})
    days = several_days(request.carrier, [glances[each] for each in _seven_from(day)])
    context = {
        "tab": "week",
        "tab_news": _tab_news(glances),
        "carrier": request.carrier,
        "days": days,
        "day": day,
        "last_day": days[-1].day,
        "week_before": day - WEEK,
        "week_after": day + WEEK,
        "totals": total_of(days),
    }
    return render(request, "portal/week.html", context)


def _seven_from(first: date) -> list[date]:
    return [first + timedelta(n) for n in range(WEEK.days)]


def _tab_news(glances: dict[date, Glance]) -> dict[str, News]:
    today = timezone.localdate()
    news = [glances[day].news for day in _seven_from(today) if day in glances]
    return {"today": news[0], "tomorrow": news[1], "week": reduce(or_, news)}
