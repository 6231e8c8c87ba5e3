"""Whom a flight's report puts on the call list. A new pick-up time goes the usual way."""

from collections.abc import Sequence
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.course import time_following
from bookings.models import AirportTimeRules, Booking, BookingStatus, Direction, Flight
from scheduling.telling.calls import ask_for_call
from scheduling.telling.models import CallRequest
from tinkerplan.broker.clock import broker_zone
from tinkerplan.wording.languages import in_english


class Reasons(NamedTuple):
    early: str
    off: str
    goes: str


@in_english()
def ask_for_calls(changes: Sequence[tuple[Booking, Booking]]) -> None:
    """Each is a party's first booking, before and after. A reason that is outdated is dropped."""
    rules, zone = AirportTimeRules.load(), broker_zone()
    for was, lead in changes:
        if not (was.flight and lead.flight and lead.booked_status == BookingStatus.ACTIVE):
            continue
        early, off, goes = _reasons(lead, lead.flight)
        if lead.flight.cancelled != was.flight.cancelled:
            _drop(lead, goes if lead.flight.cancelled else off)
            ask_for_call(lead, off if lead.flight.cancelled else goes)
        if not _too_late(lead, rules, zone):
            _drop(lead, early)
        elif not _too_late(was, rules, zone) or lead.flight.time < was.flight.time:
            ask_for_call(lead, early)


def may_miss_flight(lead: Booking) -> bool:
    return _too_late(lead, AirportTimeRules.load(), broker_zone())


def flight_warning(lead: Booking) -> str:
    """What holds for a ride that stands, also once the customer has been reached."""
    if not lead.flight or lead.status != BookingStatus.ACTIVE:
        return ""
    reasons = _reasons(lead, lead.flight)
    if lead.flight.cancelled:
        return reasons.off if lead.direction == Direction.TO else ""
    return reasons.early if may_miss_flight(lead) else ""


def _too_late(lead: Booking, rules: AirportTimeRules, zone: ZoneInfo) -> bool:
    flight = lead.flight
    if not flight or flight.cancelled or flight.delay == lead.delay:
        return False
    following = time_following(lead, flight.delay, rules, zone)
    return lead.direction == Direction.TO and following < lead.airport_time


def _reasons(lead: Booking, flight: Flight) -> Reasons:
    name = {"flight": _("Flight %s") % flight if flight.number else _("The flight")}
    early = _("%(flight)s leaves early, and the taxi may be too late for it.") % name
    goes = _("%(flight)s was reported cancelled, but goes after all. The ride stands.") % name
    if lead.direction == Direction.BACK:
        off = _("%(flight)s is cancelled, and so is the ride. Ask for the new flight.") % name
    else:
        off = _("%(flight)s is cancelled. Ask whether the taxi should still come.") % name
    return Reasons(early, off, goes)


def _drop(lead: Booking, reason: str) -> None:
    waiting = CallRequest.objects.filter(booking=lead.pk, reason=reason, ended_at=None)
    waiting.update(ended_at=timezone.now())
