"""All that the board shows of a version, in tuples: a day has too many rows for model instances."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from bookings.models import Booking
from scheduling.plans.answers import Answered, answers_for
from scheduling.plans.changes import Changes, changes_since
from scheduling.plans.models import Drive, Plan
from scheduling.plans.opening import Opened, opened
from tinkerplan.geo.models import Precision


class DriveRow(NamedTuple):
    carrier_name: str
    vehicle: str
    number: int
    leaves_depot: datetime
    back_at_depot: datetime
    pinned: bool
    flags: list[str]
    reason: str


class BookingRow(NamedTuple):
    # As it was planned.
    airport_time: datetime
    unplanned_reason: str
    # As it is now.
    flight: str | None
    reference: str
    pk: int
    name: str
    city: str
    postcode: str
    address: str
    phone: str
    precision: str
    place_doubt: str
    untimed_flight: str
    erased_at: datetime | None


@dataclass(frozen=True)
class Contents:
    plan: Plan
    version: Opened
    # In the order of the layout's drives and of its instance's bookings.
    drives: list[DriveRow]
    bookings: list[BookingRow]
    changes: Changes
    answers: dict[int, Answered]


def contents(plan: Plan) -> Contents:
    version = opened(plan)
    rows = Booking.objects.filter(placements__plan=plan).order_by()
    now = {row[1]: row for row in rows.values_list("flight__number", *BookingRow._fields[3:])}
    reasons = {left.reference: left.reason for left in version.solution.unplanned}
    bookings = [
        BookingRow(booking.time, reasons.get(booking.reference, ""), *now[booking.reference])
        for booking in version.layout.instance.bookings
    ]
    drives = drive_rows(plan.drives.all())
    return Contents(plan, version, drives, bookings, changes_since(plan), answers_for(plan))


def drive_rows(drives: QuerySet[Drive]) -> list[DriveRow]:
    rows = drives.values_list("carrier__name", "vehicle_type__name", *DriveRow._fields[2:])
    return list(map(DriveRow._make, rows))


def imprecise(booking: Booking | BookingRow) -> bool:
    return bool(booking.place_doubt) or booking.precision == Precision.TOWN
