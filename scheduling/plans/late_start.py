"""A day that is planned late, as after a lost night, can only be planned from now on."""

from datetime import datetime, timedelta

from django.utils import timezone

from scheduling.plans.limits import REACH, with_offset
from scheduling.plans.models import Policy
from scheduling.plans.planning import Order
from scheduling.plans.situations import soonest_after
from tinkerplan.broker.clock import broker_zone, moment


def soonest_departure(order: Order) -> datetime | None:
    """Nothing if the clock cannot matter, or the day is published: see `replanning` for that."""
    now, zone = timezone.now(), broker_zone()
    # Planning a day that is over can only be a study.
    if order.published or now >= moment(order.day + timedelta(1), zone):
        return None
    soonest = soonest_after(now, Policy.load().notice_minutes + order.time_limit / 60)
    near = any(booking.time - REACH < soonest for booking in order.problem.bookings)
    return with_offset(soonest, zone) if near else None
