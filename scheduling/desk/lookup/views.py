from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from bookings.models import Airport, BookingStatus
from bookings.pages.story import changed_since_told, story
from bookings.pages.views.common import linked, party_or_404
from bookings.search import INVISIBLE
from scheduling.desk import views as day_views
from scheduling.desk.lookup.arrivals import (
    Landing,
    add_arrivals,
    arriving,
    in_pages,
    landings,
    maybe_waiting,
)
from scheduling.desk.lookup.cautions import cautions
from scheduling.desk.lookup.finding import find
from scheduling.desk.lookup.lines import lines_of
from scheduling.desk.lookup.timeline import timeline
from scheduling.telling.cases import call_list
from scheduling.telling.links import expires_at, link_to, replace_link
from tinkerplan.accounts.access import UserRequest, for_staff
from tinkerplan.broker.day_choice import chosen_day, day_context


class LookUpForm(forms.Form):
    q = forms.CharField(required=False, max_length=100)

    def clean_q(self) -> str:
        text = self.cleaned_data["q"]
        if text and len(INVISIBLE.sub("", text).strip()) < 2:
            raise forms.ValidationError(_("Give at least two characters."))
        return text


@for_staff
@require_safe
def lookup(request: UserRequest) -> HttpResponse:
    form = LookUpForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    upcoming, past = find(text) if text else (None, None)
    context = {"form": form, "text": text, "upcoming": upcoming, "past": past}
    return render(request, "desk/lookup/search.html", context)


@for_staff
@require_safe
@never_cache
def booking(request: UserRequest, pk: int) -> HttpResponse:
    party = party_or_404(pk)
    lead, changes = party.lead, story(party)
    case = next(iter(call_list(lead.pk)), None)
    lines = lines_of(list(party.bookings))
    context = {
        "party": party,
        "booking": lead,
        "day": timezone.localdate(lead.airport_time),
        "cards": [(line, cautions(lead, line, case)) for line in lines],
        "case": case,
        "changed_since_told": changed_since_told(changes),
        "linked": [other.lead for other in linked(party)],
        "link": link_to(lead) if timezone.now() < expires_at(lead) else "",
        "link_expires": expires_at(lead),
        "timeline": timeline(party, changes),
    }
    return render(request, "desk/lookup/booking.html", context)


@for_staff
@require_POST
def told(request: UserRequest, pk: int) -> HttpResponse:
    """As under Pick-ups, but it comes back to the booking."""
    lead = party_or_404(pk).lead
    day_views.told(request, timezone.localdate(lead.airport_time))
    return redirect("desk:booking", lead.pk)


@for_staff
def new_link(request: UserRequest, pk: int) -> HttpResponse:
    lead = party_or_404(pk).lead
    if request.method != "POST":
        return render(request, "desk/lookup/replace_link.html", {"booking": lead})
    replace_link(lead, request.user)
    messages.success(request, _("The old link no longer works. Give the customer the new one."))
    return redirect("desk:booking", lead.pk)


@for_staff
@require_safe
@never_cache
def arrivals(request: UserRequest) -> HttpResponse:
    day, now = chosen_day(request), timezone.now()
    active = arriving(day).filter(status=BookingStatus.ACTIVE).order_by()
    counts = dict(active.values_list("airport").annotate(Count("pk")))
    airports = list(Airport.objects.all())
    airport = _chosen_airport(request, airports, counts)
    if airport and request.GET.get("airport") != airport.code:
        # In the address, so that a refresh stays here when another airport gets busier.
        query = {**request.GET.dict(), "airport": airport.code}
        return redirect(reverse("desk:arrivals", query=query))
    found = landings(airport, day) if airport else []
    is_today, whole_day = day == timezone.localdate(now), request.GET.get("show") == "all"
    earlier = [landing for landing in found if is_today and landing.is_earlier(now)]
    coming = found[len(earlier) :]
    page = _page(request, found if whole_day else coming, coming)
    in_doubt = [] if whole_day else maybe_waiting(earlier, now)
    add_arrivals(in_doubt + page[0])
    waiting = [each for each in in_doubt if not all(one.seen_off(now) for one in each.arrivals)]
    context = {
        **day_context(day),
        "now": now,
        "airport": airport,
        "airports": [(each, counts.get(each.pk, 0)) for each in airports],
        "page": page,
        "landings": waiting + page[0] if page.number == 1 else page[0],
        "earlier": len(earlier) - len(waiting),
        "whole_day": whole_day,
    }
    return render(request, "desk/lookup/arrivals.html", context)


def _page(
    request: UserRequest, listed: list[Landing], coming: list[Landing]
) -> "Page[list[Landing]]":
    """By default the one with the first that is to come."""
    pages = [listed] if request.GET.get("page") == "all" else in_pages(listed)
    present = (n for n, own in enumerate(pages, 1) if coming and coming[0] in own)
    return Paginator(pages, 1).get_page(request.GET.get("page", next(present, len(pages))))


def _chosen_airport(
    request: UserRequest, airports: list[Airport], counts: dict[int, int]
) -> Airport | None:
    """The one in `?airport=`, or else the busiest."""
    code = request.GET.get("airport", "").strip().upper()
    chosen = next((airport for airport in airports if airport.code == code), None)
    if code and not chosen:
        message = _("No airport has the code “%(code)s”. This is the busiest one instead.")
        messages.error(request, message % {"code": code[:20]})
    return chosen or max(airports, key=lambda airport: counts.get(airport.pk, 0), default=None)
