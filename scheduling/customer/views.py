"""The customer's page. The link is the only credential, so there is no login and no CSRF token."""

from functools import wraps

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone, translation
from django.views.decorators.http import require_POST, require_safe

from bookings.models import Language
from bookings.orders import Party
from scheduling.customer.events import events, has_events
from scheduling.customer.taxis import State, Taxi, taxis_of
from scheduling.telling import confirming
from scheduling.telling.links import WORKS_AFTER_TRIP, opened_by, token_of
from scheduling.telling.locking import telling_locked
from tinkerplan.accounts.access import View, link_is_the_key
from tinkerplan.calendar_file import ICS, write_calendar


def by_link(view: View) -> View:
    @link_is_the_key
    @wraps(view)
    def guarded(request: HttpRequest, token: str) -> HttpResponse:
        party = opened_by(token)
        language = _language(request, party)
        with translation.override(language):
            if party:
                response = view(request, party)
            else:
                # The same for every cause, so it tells nothing about a booking.
                context = {"days": WORKS_AFTER_TRIP.days}
                response = render(request, "customer/dead.html", context, status=404)
        response["Content-Language"] = language
        return response

    return guarded


def _language(request: HttpRequest, party: Party | None) -> str:
    if (chosen := request.GET.get("lang", "")) in Language.values:
        return chosen
    if party:
        return party.lead.language
    dutch = translation.get_language_from_request(request).startswith(Language.DUTCH)
    return Language.DUTCH.value if dutch else Language.ENGLISH.value


@by_link
@require_safe
def page(request: HttpRequest, party: Party) -> HttpResponse:
    taxis = taxis_of(party)
    to_confirm = [taxi for taxi in taxis if taxi.to_confirm]
    context = {
        "token": token_of(party.lead),
        "booking": party.lead,
        # A flight's time goes without its date only if the pick-up shows that date.
        "day": timezone.localdate(taxis[0].time) if taxis[0].time else None,
        "passengers": party.load.passengers,
        "taxis": taxis,
        "to_confirm": to_confirm,
        "may_miss": any(taxi.may_miss for taxi in taxis),
        "shown": _shown(taxis),
        "ended": all(taxi.state in (State.CANCELLED, State.OVER) for taxi in taxis),
        "has_events": has_events(taxis),
        "refused": "changed" in request.GET and not all(taxi.confirmed for taxi in taxis),
    }
    return render(request, "customer/page.html", context)


@by_link
@require_POST
def confirm(request: HttpRequest, party: Party) -> HttpResponse:
    # Under the lock, so that a party's taxis are confirmed all or none.
    with telling_locked():
        taxis = taxis_of(party)
        done = request.POST.get("shown") == _shown(taxis) and all(
            confirming.confirm(taxi.booking, taxi.time)
            for taxi in taxis
            if taxi.to_confirm and taxi.time
        )
    return _back(party) if done else _back(party, changed="1")


@by_link
@require_safe
def calendar(request: HttpRequest, party: Party) -> HttpResponse:
    taxis = taxis_of(party)
    if not has_events(taxis):
        return _back(party)
    response = HttpResponse(write_calendar(events(party, taxis)), content_type=ICS)
    response["Content-Disposition"] = 'attachment; filename="taxi.ics"'
    return response


def _shown(taxis: list[Taxi]) -> str:
    """The published times, as the form hands them back."""
    planned = [taxi for taxi in taxis if taxi.state == State.PLANNED]
    return " ".join(f"{taxi.booking.part}@{taxi.time:%Y-%m-%dT%H:%MZ}" for taxi in planned)


def _back(party: Party, **query: str) -> HttpResponse:
    if (language := translation.get_language()) and language != party.lead.language:
        query["lang"] = language
    return redirect(reverse("customer:page", args=[token_of(party.lead)], query=query))
