"""Noticing that a closed month has changed, without working each one out on every visit."""

from datetime import date

from django.db.models import Count, Max

from bookings.models import Booking
from scheduling.plans.answers import given_in
from scheduling.plans.models import Plan
from scheduling.statements.models import ClosedMonth, Settlement
from scheduling.statements.months import last_day
from scheduling.statements.reckoning.cancellations import published_bookings
from scheduling.statements.reckoning.ruling import with_neighbours
from scheduling.statements.statement import statements_for
from scheduling.trips.models import TripEvent

WATCHED = 12


def stamp(month: date) -> str:
    """Changes with anything that the month is worked out from."""
    days = with_neighbours(month, last_day(month))
    found = [
        Plan.objects.filter(day__range=days).aggregate(count=Count("published_at")),
        given_in(day__range=days).aggregate(count=Count("pk")),
        Booking.objects.filter(pk__in=published_bookings(*days)).aggregate(last=Max("changed_at")),
        TripEvent.objects.filter(day__range=days).aggregate(count=Count("pk"), last=Max("pk")),
        Settlement.objects.filter(day__range=days).aggregate(
            count=Count("pk"), last=Max("made_at")
        ),
    ]
    return " ".join(str(value) for figures in found for value in figures.values())


def changed_months(but: date) -> list[date]:
    """Those of the last closed months that have changes which are not carried yet."""
    found = []
    for closed in ClosedMonth.objects.exclude(month=but).order_by("-month")[:WATCHED]:
        if (now := stamp(closed.month)) == closed.checked:
            continue
        if statements_for(closed.month).together().changes:
            found.append(closed.month)
        else:
            ClosedMonth.objects.filter(pk=closed.pk).update(checked=now)
    return found
