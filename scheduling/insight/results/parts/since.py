"""What has become of the bookings of a published version since it was made."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, timedelta

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from bookings.models import BookingStatus
from scheduling.plans.models import Placement, Plan, PlanStatus

# A booking that has moved further than this is another trip, not a delayed one.
LONGEST_DELAY = timedelta(hours=12)


def _gone() -> Q:
    held = Placement.objects.filter(
        booking=OuterRef("booking"),
        plan__status=PlanStatus.PUBLISHED,
        airport_time=OuterRef("booking__airport_time"),
    )
    now = F("booking__airport_time")
    near = Q(airport_time__range=(now - LONGEST_DELAY, now + LONGEST_DELAY))
    moved = ~Q(airport_time=now) & (~near | Q(Exists(held)))
    return Q(booking__status=BookingStatus.CANCELLED) | moved


def gone(plan: Plan) -> QuerySet[Placement]:
    """Cancelled, or moved to another day, while this version still has them."""
    return plan.placements.filter(_gone())


def changes(days: Collection[date]) -> dict[date, list[object]]:
    """Differs whenever one of a day's bookings is changed, or taken over by another day."""
    touched = Placement.objects.filter(
        Q(booking__changed_at__gte=F("plan__created_at"))
        | Q(booking__status=BookingStatus.CANCELLED)
        | ~Q(airport_time=F("booking__airport_time")),
        plan__day__in=days,
        plan__status=PlanStatus.PUBLISHED,
    )
    rows = touched.annotate(gone=_gone()).order_by("booking_id")
    found: defaultdict[date, list[object]] = defaultdict(list)
    for day, *change in rows.values_list("plan__day", "booking", "booking__revision", "gone"):
        found[day].append(change)
    return found
