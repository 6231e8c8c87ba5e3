from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from bookings.pages.story import changed_since_told, story
from bookings.pages.views.common import at_same_address, linked, may_pin, party_or_404
from bookings.promises import Terms
from bookings.wording import in_plain_words
from tinkerplan.accounts.access import UserRequest, for_staff


@for_staff
@require_safe
def detail(request: UserRequest, pk: int) -> HttpResponse:
    party = party_or_404(pk)
    lead = party.lead
    if lead.pk != pk:
        return redirect("bookings:detail", lead.pk)
    events, others = story(party), linked(party)
    context = {
        "party": party,
        "booking": lead,
        "told": min(booking.told_pickup for booking in party.bookings),
        "changed_since_told": changed_since_told(events),
        "discount": party.discount,
        "promise": in_plain_words(Terms.of(lead.promise)),
        "linked": [other.lead for other in others],
        "same_address": [other.lead for other in at_same_address(party, others)],
        "events": events,
        "may_pin": may_pin(request) and not lead.erased_at,
        "map_data": {"at": [lead.lat, lead.lon], "precision": lead.precision},
    }
    return render(request, "bookings/detail.html", context)
