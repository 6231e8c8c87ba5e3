"""All that the exports say of one version, read in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.utils.translation import gettext as _

from bookings.models import Airport, Booking, BookingStatus, Promise
from carriers.models import Carrier
from scheduling.plans.changes import Changes, changes_since
from scheduling.plans.display import ShownDrive, shown_drives
from scheduling.plans.models import Plan
from tinkerplan.wording.sentences import translated


@dataclass(frozen=True)
class LeftOut:
    """A booking in no drive: unplanned, or added since the version was made."""

    booking: Booking
    airport_time: datetime
    reason: str
    cancelled: bool = False
    changed: bool = False
    added: bool = False


@dataclass(frozen=True)
class Share:
    """One carrier's drives."""

    carrier: Carrier
    drives: list[ShownDrive]

    @property
    def bookings(self) -> int:
        return sum(len(shown.parties) for shown in self.drives)

    @property
    def km(self) -> float:
        return sum(shown.drive.km for shown in self.drives)

    @property
    def cost(self) -> float:
        return sum(shown.drive.cost for shown in self.drives)


@dataclass(frozen=True)
class Contents:
    plan: Plan
    changes: Changes
    # By their first pick-up.
    drives: list[ShownDrive]
    unplanned: list[LeftOut]
    added: list[LeftOut]
    # Codes and names by id, to spare a query for each booking.
    airports: dict[int, str]
    classes: dict[int, str]

    @cached_property
    def shares(self) -> list[Share]:
        drives = defaultdict(list)
        for shown in self.drives:
            drives[shown.drive.carrier].append(shown)
        return [Share(c, drives[c]) for c in sorted(drives, key=lambda c: c.name.casefold())]


def contents_of(plan: Plan) -> Contents:
    changes = changes_since(plan)
    drives = shown_drives(plan.drives.all(), [changes])
    unplanned, added = _unplanned(plan, changes), _added(changes)
    promises = {party.booking.promise_id for shown in drives for party in shown.parties}
    promises |= {left.booking.promise_id for left in unplanned + added}
    return Contents(
        plan,
        changes,
        sorted(drives, key=lambda shown: (shown.first.time, shown.drive.number)),
        unplanned,
        added,
        airports=dict(Airport.objects.values_list("pk", "code")),
        classes={promise.pk: str(promise) for promise in Promise.objects.filter(pk__in=promises)},
    )


def _unplanned(plan: Plan, changes: Changes) -> list[LeftOut]:
    changed = set(changes.changed)
    placements = plan.placements.filter(pickup=None).select_related("booking__flight")
    return [
        LeftOut(
            placement.booking,
            placement.airport_time,
            translated(placement.unplanned_reason),
            cancelled=placement.booking.status == BookingStatus.CANCELLED,
            changed=placement.booking in changed,
        )
        for placement in placements.order_by("airport_time", "booking__reference")
    ]


def _added(changes: Changes) -> list[LeftOut]:
    reason = _("Added since this version was made.")
    bookings = Booking.objects.filter(pk__in=[booking.pk for booking in changes.added])
    return [
        LeftOut(booking, booking.airport_time, reason, added=True)
        for booking in bookings.select_related("flight")
    ]
