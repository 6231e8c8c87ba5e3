from datetime import date, timedelta

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bookings.models import Booking
from bookings.search import matching
from scheduling.desk.lookup.arrivals import GONE_AFTER
from scheduling.desk.pickups import (
    Pickup,
    State,
    bare_pickups,
    count_to_be_told,
    in_full,
    on_day,
    pickups,
)
from scheduling.desk.taxis import taxis
from scheduling.plans.models import Placement, Plan, PlanStatus
from scheduling.telling.rule import STRANDED_FOR
from scheduling.telling.told import mark_told
from tinkerplan.accounts.access import UserRequest, for_staff
from tinkerplan.broker.day_choice import chosen_day, day_context
from tinkerplan.broker.templatetags.shown import clock

MOST_ELSEWHERE, PAGE = 10, 50


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=100)


@for_staff
@require_safe
def today(request: UserRequest) -> HttpResponse:
    if "date" in request.GET:
        return redirect("desk:day", chosen_day(request))
    # Not a redirect, so that a bookmark always opens the day it is.
    return day(request, chosen_day(request))


@for_staff
@require_safe
def day(request: UserRequest, day: date) -> HttpResponse:
    hours = on_day(day)
    form = SearchForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    found = Booking.objects.filter(matching(text))

    rows = bare_pickups(found.filter(hours))
    rows.sort(key=lambda row: (row.state != State.DIFFERS, row.time or row.booking.told_pickup))
    differing = [row for row in rows if row.state == State.DIFFERS]
    only_differing = request.GET.get("show") == "differing"
    page = _page(request, differing if only_differing else rows)
    listed = in_full(list(page))
    published_after = Placement.objects.filter(
        booking__in=Booking.objects.filter(on_day(day + timedelta(days=1))),
        plan__status=PlanStatus.PUBLISHED,
    )
    context = {
        **day_context(day),
        "form": form,
        "text": text,
        "page": page,
        "rows": listed,
        "with_taxis": list(zip(listed, taxis(listed), strict=True)),
        "total": len(rows),
        "differing": len(differing),
        "count_after": not text and published_after.exists(),
        "only_differing": only_differing,
        "published": Plan.objects.filter(day=day, status=PlanStatus.PUBLISHED).exists(),
        "most_elsewhere": MOST_ELSEWHERE,
        # A caller does not always say which day it is about.
        "elsewhere": found.exclude(hours).order_by("-airport_time")[:MOST_ELSEWHERE]
        if text
        else [],
    }
    return render(request, "desk/day.html", context)


@for_staff
@require_safe
@never_cache
def to_be_told(request: UserRequest, day: date) -> HttpResponse:
    """The page of the day before fetches this afterwards, as it judges a second whole day."""
    return render(request, "desk/to_be_told.html", {"day": day, "number": count_to_be_told(day)})


def _page(request: UserRequest, rows: list[Pickup]) -> "Page[Pickup]":
    """By default the first that has somebody to tell, or still to fetch."""
    now = timezone.now()

    def is_pressing(row: Pickup) -> bool:
        # Without a taxi, the time that was told passes and the customer is still waiting.
        if row.time is None and row.state != State.CANCELLED:
            return max(row.booking.airport_time, row.booking.told_pickup) >= now - STRANDED_FOR
        time = row.time or row.booking.told_pickup
        return row.state == State.DIFFERS or time >= now - GONE_AFTER

    pressing = (number for number, row in enumerate(rows) if is_pressing(row))
    return Paginator(rows, PAGE).get_page(request.GET.get("page", next(pressing, 0) // PAGE + 1))


@for_staff
@require_POST
def told(request: UserRequest, day: date) -> HttpResponse:
    """Stores the time that the page showed, which a placement names: plans never change."""
    shown = forms.ModelChoiceField(
        Placement.objects.filter(plan__published_at__isnull=False, pickup__isnull=False)
    )
    try:
        placement = shown.clean(request.POST.get("placement"))
    except forms.ValidationError:
        messages.error(request, _("That is not a published pick-up time. Nothing was stored."))
    else:
        booking = mark_told(placement.booking_id, placement.pickup.time, request.user)
        words = {"name": booking.name or booking.reference, "time": clock(booking.told_pickup, day)}
        if pickups([booking])[0].state in (State.AS_TOLD, State.NOT_TO_TELL):
            messages.success(request, _("%(name)s was told %(time)s.") % words)
        else:
            message = _(
                "%(name)s was told %(time)s, but the plan or the booking has changed since "
                "you opened the page. Look at this booking again."
            )
            messages.warning(request, message % words)
    return redirect(reverse("desk:day", args=[day], query=request.GET))
