"""Made-up customers, and versions that give them exactly the pick-ups that a test wants."""

from datetime import timedelta
from itertools import count

import pytest
from django.db import transaction

from bookings.models import Booking
from carriers.models import Carrier
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Placement
from scheduling.plans.publication import Publication
from scheduling.plans.versions import published_plan
from scheduling.telling import cases
from scheduling.telling.models import TellingRules
from scheduling.telling.queueing import tell_customers
from tests.factories import local, make_booking, make_carrier
from tests.pages import DAY
from tests.plans import change
from tests.versions import make_version

MINUTE = timedelta(minutes=1)
# What all are told at first. The clock stands at noon on the day before.
TOLD, NOON = local(f"{DAY}T12:00"), local(f"{DAY - timedelta(1)}T12:00")
numbers = count(10_000_000)


@pytest.fixture
def office(time_machine, settings, tmp_path):
    settings.OUTBOX = tmp_path / "outbox"
    time_machine.move_to(NOON, tick=False)
    make_carrier()
    return time_machine


def rules(**fields):
    change(TellingRules.load(), **fields)


def customer(sms=False, **fields):
    number = next(numbers)
    usual = {"email": f"c{number}@example.com", "phone": f"+316{number}" * sms, "language": "en"}
    return make_booking(f"{DAY}T13:00", **{"told_pickup": TOLD} | usual | fields)


@transaction.atomic
def publish(moves, carrier=None):
    """Each booking's pick-up in minutes after 12:00, or None for no taxi."""
    before, carrier = published_plan(DAY), carrier or Carrier.objects.earliest("pk")
    drives = {
        number: {"carrier": carrier, "bookings": [booking], "later": minutes * MINUTE}
        for number, (booking, minutes) in enumerate(moves.items(), 1)
        if minutes is not None
    }
    plan = make_version(drives)
    for booking in (booking for booking, minutes in moves.items() if minutes is None):
        Placement.objects.create(
            plan=plan, booking=booking, airport_time=booking.airport_time, unplanned_reason="Full"
        )
    now = list(Booking.objects.filter(pk__in=[booking.pk for booking in moves]))
    change(plan, problem=problem_for(now, DAY).model_dump(mode="json"))
    tell_customers(Publication(plan, before))
    return plan


def minutes(time):
    return None if time is None else (time - TOLD) // MINUTE


def told(booking):
    return minutes(Booking.objects.get(pk=booking.pk).told_pickup)


def queued():
    return [
        (line.position.booking, minutes(line.notice.old), minutes(line.notice.new))
        for case in cases.queue()
        for line in case.lines
    ]


def to_call():
    return {
        case.lead: [*case.whys, *(r.reason for r in case.requests)] for case in cases.call_list()
    }


def times_mailed(smtp, booking):
    """A subject ends with the new time."""
    return [m["Subject"][-5:] for m in smtp.messages if m["To"] == booking.email]
