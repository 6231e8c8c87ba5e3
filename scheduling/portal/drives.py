"""What a carrier may see: its own drives in published plans."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from carriers.models import Carrier
from scheduling.plans.models import Drive, PlanStatus, Withdrawal
from tinkerplan.broker.clock import broker_zone, moment

FURTHEST_FROM_ITS_DAY = timedelta(days=3)


def published_drives(carrier: Carrier) -> QuerySet[Drive]:
    return Drive.objects.filter(carrier=carrier, plan__status=PlanStatus.PUBLISHED)


def ever_published_drives(carrier: Carrier) -> QuerySet[Drive]:
    """What a page that was left open may still show."""
    return Drive.objects.filter(carrier=carrier, plan__published_at__isnull=False)


def drives_on(carrier: Carrier, *days: date) -> QuerySet[Drive]:
    return published_drives(carrier).filter(_on(days)).order_by("leaves_depot", "id")


def withdrawals_on(carrier: Carrier, *days: date) -> QuerySet[Withdrawal]:
    """Of the drives that would have been listed on these days."""
    found = Withdrawal.objects.filter(drive__in=ever_published_drives(carrier).filter(_on(days)))
    return (
        found.select_related("drive__plan", "drive__vehicle_type")
        .defer("drive__plan__problem", "drive__plan__solution")
        .order_by("drive__leaves_depot", "id")
    )


def is_on(drive: Drive, day: date, zone: ZoneInfo) -> bool:
    """`_on`, for a drive that has been read."""
    start, end = _hours(day, zone)
    return drive.plan.day == day or (drive.leaves_depot < end and drive.back_at_depot > start)


def _on(days: Collection[date]) -> Q:
    """In these days' plans, or on the road then for a neighbouring day's plan."""
    zone, found = broker_zone(), Q(plan__day__in=days)
    for start, end in (_hours(day, zone) for day in days):
        found |= Q(leaves_depot__lt=end, back_at_depot__gt=start)
    return near(min(days), max(days)) & found


def near(first: date, last: date | None = None) -> Q:
    """Add it to a filter on drives' times, which have no index."""
    since = Q(plan__day__gte=first - FURTHEST_FROM_ITS_DAY)
    return since & Q(plan__day__lte=last + FURTHEST_FROM_ITS_DAY) if last else since


@lru_cache(64)
def _hours(day: date, zone: ZoneInfo) -> tuple[datetime, datetime]:
    return moment(day, zone), moment(day + timedelta(days=1), zone)


def next_day_with_drives(carrier: Carrier, after: date) -> date | None:
    later = published_drives(carrier).filter(plan__day__gt=after)
    return later.order_by("plan__day").values_list("plan__day", flat=True).first()
