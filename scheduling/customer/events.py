"""A party's taxis as calendar events, which replace those that the customer added before."""

from dataclasses import replace
from datetime import timedelta
from uuid import NAMESPACE_URL, uuid5

from django.utils.translation import gettext as _

from bookings.models import Booking, Direction
from bookings.orders import Party
from scheduling.customer.taxis import State, Taxi
from scheduling.customer.wording import home, meeting_point
from scheduling.plans.models import Placement
from scheduling.telling.links import link_to
from tinkerplan.calendar_file import Event
from tinkerplan.wording.sentence_values import seeded

UNKNOWN_LENGTH = timedelta(hours=1)


def has_events(taxis: list[Taxi]) -> bool:
    return any(taxi.time or taxi.state == State.CANCELLED for taxi in taxis)


def events(party: Party, taxis: list[Taxi]) -> list[Event]:
    # Neither ever falls, and one of them rises with each new time. So nothing need be stored.
    published = Placement.objects.filter(booking__in=party.rows, plan__published_at__isnull=False)
    sequence = party.lead.revision + published.count()
    # The taxis that a smaller party no longer needs may be in the calendar already.
    spare = [Taxi(row, State.CANCELLED) for row in party.rows[len(taxis) :]]
    return [replace(_event(taxi, party.lead), sequence=sequence) for taxi in [*taxis, *spare]]


def _event(taxi: Taxi, lead: Booking) -> Event:
    booking, airport = taxi.booking, taxi.booking.airport
    if booking.direction == Direction.TO:
        title, place = _("Taxi to %(airport)s") % {"airport": seeded(airport.name)}, home(booking)
    else:
        title = _("Taxi from %(airport)s") % {"airport": seeded(airport.name)}
        place = ", ".join(filter(None, [seeded(airport.name), meeting_point(airport)]))
    if lead.parts > 1 and booking.part <= lead.parts:
        title += f" ({booking.part}/{lead.parts})"
    start = taxi.time or booking.told_pickup
    lines = [
        f"{_('Booking')}: {lead.reference}",
        f"{_('Flight')}: {booking.flight_number}" if booking.flight_number else "",
        f"{_('Taxi firm')}: {taxi.carrier.name} {taxi.carrier.phone}" if taxi.carrier else "",
        _("The time may change. This page always has the latest:"),
        link_to(lead),
    ]
    event = Event(
        uid=str(uuid5(NAMESPACE_URL, f"{booking.reference} {lead.booked_at.timestamp()}")),
        start=start,
        end=taxi.arrives or start + UNKNOWN_LENGTH,
        summary=title,
        lines=tuple(filter(None, lines)),
        location=place,
        url=link_to(lead),
    )
    # Not every calendar shows an event's status.
    if taxi.state == State.PROVISIONAL:
        return replace(event, status="TENTATIVE", summary=f"{_('Provisional')}: {title}")
    if taxi.state in (State.CHANGED, State.UNPLANNED):
        return replace(event, status="CANCELLED", summary=f"{_('New time to follow')}: {title}")
    if taxi.state == State.CANCELLED:
        return replace(event, status="CANCELLED", summary=f"{_('Cancelled')}: {title}")
    return event
