"""Customers whose taxi gets them to the airport after their airport time."""

from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from bookings.models import Booking, Direction
from scheduling.plans.models import Placement, Plan
from scheduling.telling.models import CallRequest
from scheduling.telling.parties import party_id
from tinkerplan.broker.clock import broker_zone, whole_minute
from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.wording.languages import in_english


def arrives_late(booking: Booking, placement: Placement | None) -> datetime | None:
    """When it does arrive, rounded up so that it never reads as in time."""
    if booking.direction != Direction.TO or not (placement and placement.dropoff):
        return None
    if placement.wait_minutes >= 0:
        return None
    return whole_minute(placement.dropoff.time + timedelta(seconds=59))


def in_words(arrives: datetime, due: datetime) -> str:
    with timezone.override(broker_zone()):
        day = timezone.localdate(due)
        words = {"time": clock(arrives, day), "due": clock(due, day)}
    return _("The taxi gets to the airport late: at %(time)s instead of %(due)s.") % words


def ask_for_calls(plan: Plan, before: Plan | None) -> None:
    """Whoever has been reached is asked for again only if the arrival changes. Hold the lock."""
    late, was = _late_parties(plan), _late_parties(before) if before else {}
    changed = [pk for pk in late.keys() | was.keys() if late.get(pk) != was.get(pk)]
    outdated = CallRequest.objects.filter(booking__in=changed, late_arrival=True, ended_at=None)
    outdated.update(ended_at=timezone.now())
    CallRequest.objects.bulk_create(
        CallRequest(booking_id=pk, reason=reason, flight_then=flight, late_arrival=True)
        for pk, (reason, flight) in late.items()
        if pk in changed
    )


@in_english()
def _late_parties(plan: Plan) -> dict[int, tuple[str, int]]:
    """The reason and the flight of each. Of a split party, the last taxi counts."""
    rows = plan.placements.filter(wait_minutes__lt=0).select_related("booking", "dropoff")
    return {
        party_id(row.booking): (in_words(time, row.airport_time), row.booking.flight_id or 0)
        for row in rows.order_by("dropoff__time")
        if (time := arrives_late(row.booking, row))
    }
