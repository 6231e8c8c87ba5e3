from functools import wraps

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from bookings.checking import ERASED
from bookings.models import Booking
from bookings.orders import Party, party_of
from tinkerplan.accounts.access import UserRequest, View
from tinkerplan.accounts.models import Role


def party_or_404(pk: int) -> Party:
    return party_of(get_object_or_404(Booking, pk=pk))


def unless_erased(view: View) -> View:
    """For a page that changes the booking `pk`, or starts from its details."""

    @wraps(view)
    def guarded(request: UserRequest, pk: int | None = None, **more: object) -> HttpResponse:
        if pk and Booking.objects.filter(pk=pk, erased_at__isnull=False).exists():
            messages.error(request, ERASED)
            return redirect("bookings:detail", pk)
        return view(request, pk, **more)

    return guarded


def linked(party: Party) -> list[Party]:
    """Its outward trip and its returns."""
    outward = [party.lead.outward] if party.lead.outward else []
    return [party_of(booking) for booking in (*outward, *party.lead.returns.all())]


def may_pin(request: UserRequest) -> bool:
    return request.user.role in (Role.ADMIN, Role.PLANNER)


def at_same_address(party: Party, others: list[Party]) -> list[Party]:
    def address(of: Party) -> tuple[object, ...]:
        lead = of.lead
        written = lead.address, lead.postcode, lead.city
        return written if any(written) else (lead.lat, lead.lon)

    return [
        other for other in others if address(other) == address(party) and not other.lead.erased_at
    ]
