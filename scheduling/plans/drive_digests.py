"""A drive's form in a few characters: its carrier, vehicle, bookings, and times to the minute.

`PlanDigests` keeps these, so a change to what goes in needs a migration that empties that table.
It must spare the rows of erased plans, which cannot be made again.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from hashlib import blake2b

from django.db.models import CharField
from django.db.models.functions import Cast, Left

from scheduling.plans.models import Drive, Placement, PlanDigests

# By drive number.
Digests = dict[int, str]


def digests_of(plan_ids: Collection[int]) -> dict[int, Digests]:
    """For each plan, in two queries."""
    trips = defaultdict(list)
    for trip in (
        Placement.objects.filter(plan__in=plan_ids, pickup__isnull=False)
        .order_by("booking_id")
        .values_list("pickup__drive", "booking", *_stop("pickup"), *_stop("dropoff"))
    ):
        trips[trip[0]].append(trip[1:])

    found: dict[int, Digests] = {pk: {} for pk in plan_ids}
    drives = Drive.objects.filter(plan__in=plan_ids)
    for pk, plan, number, *who in drives.values_list(
        "pk",
        "plan",
        "number",
        "carrier",
        "vehicle_type",
        _minute("leaves_depot"),
        "depot_lat",
        "depot_lon",
    ):
        found[plan][number] = blake2b(repr((who, trips[pk])).encode(), digest_size=8).hexdigest()
    return found


def keep_digests(by_plan: Mapping[int, Digests]) -> None:
    """Of published versions. Another reader may have kept them first."""
    PlanDigests.objects.bulk_create(
        [PlanDigests(plan_id=pk, drives=list(digests.items())) for pk, digests in by_plan.items()],
        ignore_conflicts=True,
    )


def _stop(name: str) -> tuple[str, Left, str, str]:
    return f"{name}__number", _minute(f"{name}__time"), f"{name}__lat", f"{name}__lon"


def _minute(column: str) -> Left:
    # As text, which both databases write in UTC: making datetimes would take most of the time.
    return Left(Cast(column, CharField()), len("2027-03-10 06:12"))
