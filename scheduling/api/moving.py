"""Giving a flight a new scheduled time, and with it all its bookings."""

from datetime import datetime

from django.db import IntegrityError, transaction
from django.shortcuts import get_object_or_404

from bookings.checking import OrderError
from bookings.drafting import Draft, Drafter
from bookings.models import Direction, Flight
from bookings.on_flight import parties_on, save_on_flights
from bookings.orders import Party
from bookings.saving import StaleError
from scheduling.api.errors import ApiError
from scheduling.api.granting import SOURCE, until_current
from scheduling.disruptions.flights import not_picked_up
from tinkerplan.accounts.models import User


def move_flight(pk: int, scheduled: datetime, user: User) -> int:
    """Its id stays, unless the same flight is known at that time already: then the two are one."""
    return until_current(lambda: _move(get_object_or_404(Flight, pk=pk), scheduled, user))


def _move(flight: Flight, scheduled: datetime, user: User) -> int:
    if flight.scheduled == scheduled:
        return flight.pk
    parties = parties_on([flight])
    drafts = _drafts(parties, flight, scheduled)
    # A report was about the old timetable.
    flight.scheduled, flight.expected, flight.cancelled = scheduled, None, False
    target = _twin(flight) or flight
    for draft in drafts:
        for booking in draft.bookings:
            booking.flight = target
    references = [draft.order.reference for draft in drafts]
    try:
        with transaction.atomic():
            save_on_flights(parties, drafts, user, SOURCE)
            if target is not flight and _twin(flight) != target:
                raise StaleError(references)
            if target is flight:
                Flight.objects.filter(pk=flight.pk).update(
                    scheduled=scheduled, expected=None, cancelled=False
                )
    except IntegrityError:
        # A twin has come or gone meanwhile.
        raise StaleError(references) from None
    return target.pk


def _drafts(parties: list[Party], flight: Flight, scheduled: datetime) -> list[Draft]:
    drafter, drafts = Drafter(), []
    waiting = {party.lead.pk for party in not_picked_up(parties)}
    leaves_later = flight.direction == Direction.TO and scheduled > flight.scheduled
    for party in parties:
        order, later = party.order(), scheduled - flight.scheduled - party.lead.booked_delay
        # Whoever asked for a time of their own keeps their margin.
        given = order.airport_time and order.airport_time + later
        if leaves_later and party.lead.pk not in waiting:
            # Their trip is under way or over, and must not hold back the others.
            given = party.lead.airport_time
        try:
            moved = order.updated(flight_time=scheduled, airport_time=given)
            drafts.append(drafter.draft(moved, party))
        except OrderError as error:
            details = [
                ("scheduled", f"{order.reference}: {remedy}") for _field, remedy in error.faults
            ]
            raise ApiError(400, details=details) from None
    drafter.quote(drafts)
    return drafts


def _twin(flight: Flight) -> Flight | None:
    same = Flight.objects.filter(
        number=flight.number,
        airport=flight.airport_id,
        direction=flight.direction,
        scheduled=flight.scheduled,
    )
    return same.exclude(number="").exclude(pk=flight.pk).first()
