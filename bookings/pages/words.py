"""Values as the booking pages write them."""

from datetime import date, datetime

from django.utils import timezone

from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.wording.formats import dated


def day_in_full(day: date) -> str:
    return dated(day, "l j F Y")


def in_full(moment: datetime) -> str:
    """With its weekday and year, in whole minutes, rounded down."""
    day = timezone.localdate(moment)
    return f"{day_in_full(day)}, {clock(moment, day)}"
