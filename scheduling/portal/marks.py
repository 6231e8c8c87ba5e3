"""What is new or changed in a firm's drives since it last answered them.

A drive that the firm never answered is compared with how it was first offered.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db.models import F, Min

from bookings.models import BookingStatus
from carriers.models import Carrier
from scheduling.plans.changes import outdated
from scheduling.plans.models import Answer, Drive, Placement, Plan
from scheduling.portal.drives import ever_published_drives
from scheduling.portal.new_details import NewDetails, history_of, new_details
from scheduling.trips.firm_drives import FirmDrive

# By booking: its reference, pick-up and drop-off.
Trips = dict[int, tuple[str, datetime, datetime]]


@dataclass
class PartyNews:
    added: bool = False
    pickup_was: datetime | None = None
    dropoff_was: datetime | None = None
    details: NewDetails | None = None


@dataclass
class Mark:
    new: bool = False
    changed: bool = False
    leaves_was: datetime | None = None
    vehicle_was: str = ""
    # Only references: these customers are no longer the firm's.
    taken_off: list[str] = field(default_factory=list)
    # By booking.
    parties: dict[int, PartyNews] = field(default_factory=dict)

    @property
    def details_changed(self) -> bool:
        return any(news.details for news in self.parties.values())

    @property
    def stops_changed(self) -> bool:
        return any(n.added or n.pickup_was or n.dropoff_was for n in self.parties.values())

    @property
    def stands_out(self) -> bool:
        return self.new or self.changed


@dataclass(frozen=True)
class _Known:
    """A drive as the firm knows it."""

    drive_id: int
    new: bool = False
    answered: bool = False


def marks_for(carrier: Carrier, drives: list[FirmDrive]) -> dict[int, Mark]:
    """By drive id."""
    unanswered = [each.drive for each in drives if not each.accepted and not each.declined]
    marks = {each.drive.pk: Mark() for each in drives} | version_marks(carrier, unanswered)
    details = new_details(carrier, [each.shown for each in drives])
    for each in drives:
        for party in each.shown.parties:
            if found := details.get(party.placement.pk):
                news = marks[each.drive.pk].parties.setdefault(party.booking.pk, PartyNews())
                news.details = found
    return marks


def version_marks(carrier: Carrier, unanswered: list[Drive]) -> dict[int, Mark]:
    """By drive id: what later versions have done to these drives."""
    if not unanswered:
        return {}
    days = {drive.plan.day for drive in unanswered}
    versions = Plan.objects.filter(day__in=days).order_by().values_list("day")
    first_published = dict(versions.annotate(at=Min("published_at")))
    known: dict[tuple[date, int], _Known] = {}
    offered = ever_published_drives(carrier).filter(plan__day__in=days).order_by("-plan__version")
    for pk, day, n, at in offered.values_list("pk", "plan__day", "number", "plan__published_at"):
        known[day, n] = _Known(pk, new=at != first_published[day])
    given = Answer.objects.filter(drive__in=offered)
    for pk, day, n in given.values_list("drive", "drive__plan__day", "drive__number"):
        known[day, n] = _Known(pk, answered=True)

    bases = {drive.pk: known[drive.plan.day, drive.number] for drive in unanswered}
    # Most are as they were first offered, and need no comparing.
    earlier = {pk: b.drive_id for pk, b in bases.items() if b.drive_id != pk and not b.new}
    rows = Drive.objects.select_related("vehicle_type").in_bulk(earlier.values())
    trips, marks = _trips([*rows, *earlier]), {}
    for drive in unanswered:
        base = bases[drive.pk]
        mark = marks[drive.pk] = Mark(new=base.new)
        if drive.pk in earlier:
            _compare(mark, rows[base.drive_id], drive, trips)
        # An acceptance lapses even if the drive has come back as it was.
        mark.changed |= base.answered
    return marks


def with_touched_bookings(drive_ids: list[int]) -> set[int]:
    """Those of these drives that may have news of a booking. The others have none."""
    placements = list(
        Placement.objects.filter(pickup__drive__in=drive_ids)
        .select_related("booking")
        .only("plan", "booking__reference", "booking__status", "booking__lead")
        .annotate(drive_id=F("pickup__drive"))
    )
    changed = outdated(placements)
    edited = history_of({each.booking.lead_id or each.booking_id for each in placements})
    return {
        each.drive_id
        for each in placements
        if each.pk in changed
        or each.booking.status == BookingStatus.CANCELLED
        or (each.booking.lead_id or each.booking_id) in edited
    }


def _compare(mark: Mark, old: Drive, new: Drive, trips: Mapping[int, Trips]) -> None:
    then, now = trips[old.pk], trips[new.pk]
    mark.leaves_was = _if_moved(old.leaves_depot, new.leaves_depot)
    mark.vehicle_was = old.vehicle_type.name if old.vehicle_type_id != new.vehicle_type_id else ""
    mark.taken_off = sorted(trip[0] for booking, trip in then.items() if booking not in now)
    for booking, (_reference, pickup, dropoff) in now.items():
        if booking not in then:
            mark.parties[booking] = PartyNews(added=True)
            continue
        was = _if_moved(then[booking][1], pickup), _if_moved(then[booking][2], dropoff)
        if any(was):
            mark.parties[booking] = PartyNews(False, *was)
    mark.changed = bool(mark.leaves_was or mark.vehicle_was or mark.taken_off or mark.parties)


def _if_moved(old: datetime, new: datetime) -> datetime | None:
    return old if old.timestamp() // 60 != new.timestamp() // 60 else None


def _trips(drive_ids: list[int]) -> defaultdict[int, Trips]:
    found: defaultdict[int, Trips] = defaultdict(dict)
    placements = Placement.objects.filter(pickup__drive__in=set(drive_ids))
    for drive, booking, reference, pickup, dropoff in placements.values_list(
        "pickup__drive", "booking", "booking__reference", "pickup__time", "dropoff__time"
    ):
        found[drive][booking] = reference, pickup, dropoff
    return found
