"""A stored plan's drives, stops and placements as rows, for the pages."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from bookings.bulk import insert
from bookings.models import Booking
from carriers.models import Carrier, VehicleType
from scheduling.engine.english import english
from scheduling.engine.overrides.flags import flags
from scheduling.engine.plan import Unplanned
from scheduling.engine.questions.layout import Layout
from scheduling.engine.trace import TracedStop
from scheduling.plans.models import Drive, Placement, Plan, Stop, StopKind
from scheduling.plans.opening import Opened
from scheduling.plans.row_copies import copy_drives

# In one query. SQLite takes 32,766.
MOST_NAMED = 30_000


class StoreError(Exception):
    """The plan was not stored. The message is for the planner."""


class Rows:
    def __init__(self, plan: Plan, layout: Layout) -> None:
        self.plan, self.layout, self.instance = plan, layout, layout.instance
        self.carriers = dict(Carrier.objects.values_list("name", "pk"))
        self.vehicles = dict(VehicleType.objects.values_list("name", "pk"))
        self.flags = flags(layout)
        self.bookings: dict[str, int] = {}

    def save(
        self, numbers: Sequence[int], unplanned: Sequence[Unplanned], source: Opened | None = None
    ) -> None:
        """What is the same as in the `source`, which has the same bookings, is copied from it."""
        positions = dict(zip(numbers, range(len(numbers)), strict=True))
        if source:
            same = self._same(positions, source)
            copy_drives(source.plan_id, self.plan.pk, but=set(source.numbers) - same)
            positions = {number: at for number, at in positions.items() if number not in same}
        traced = [self.layout.traced[position] for position in positions.values()]
        driven = (self.layout.drives[position].references for position in positions.values())
        self.bookings = _ids([*chain(*driven), *(left.reference for left in unplanned)])
        drives = [self._drive(position, number) for number, position in positions.items()]
        insert(drives)
        stops = [
            [self._stop(drive, number, stop) for number, stop in enumerate(followed.stops, 1)]
            for drive, followed in zip(drives, traced, strict=True)
        ]
        insert([stop for of_drive in stops for stop in of_drive])
        placements = [
            self._placement(
                trip.booking,
                pickup_id=of_drive[trip.pickup].pk,
                dropoff_id=of_drive[trip.dropoff].pk,
                shared=len(followed.rides[followed.stops[trip.pickup].ride]) > 1,
                extra_minutes=_whole_tenths(trip.extra),
                wait_minutes=_whole_tenths(trip.wait),
            )
            for followed, of_drive in zip(traced, stops, strict=True)
            for trip in followed.trips
        ]
        placements += [
            self._placement(self.instance.number[left.reference], unplanned_reason=left.reason)
            for left in unplanned
        ]
        insert(placements)

    def _same(self, positions: Mapping[int, int], source: Opened) -> set[int]:
        """Never a pinned one: its flags depend on the other drives too."""
        old, new = source.layout, self.layout
        return {
            number
            for was, number in enumerate(source.numbers)
            if (now := positions.get(number)) is not None
            and not (was in old.pinned or now in new.pinned)
            and old.drives[was] is new.drives[now]
            and old.traced[was] == new.traced[now]
        }

    def _drive(self, position: int, number: int) -> Drive:
        layout, fleets = self.layout, self.instance.fleets
        drive, pin = layout.traced[position], layout.pinned.get(position)
        carrier, vehicle = fleets.names[drive.fleet]
        lat, lon = self.instance.roads.places[fleets.depot[drive.fleet]]
        return Drive(
            plan_id=self.plan.pk,
            number=number,
            carrier_id=_row(self.carriers, carrier),
            vehicle_type_id=_row(self.vehicles, vehicle),
            depot_lat=lat,
            depot_lon=lon,
            leaves_depot=self._time(drive.leaves),
            back_at_depot=self._time(drive.returns),
            km=drive.km,
            customer_km=drive.customer_km,
            cost=drive.cost,
            pinned=pin is not None,
            flags=[str(violation) for violation in self.flags.get(position, ())],
            reason=(pin and pin.reason) or "",
            extra_vehicle=position in layout.extra_vehicles,
        )

    def _stop(self, drive: Drive, number: int, stop: TracedStop) -> Stop:
        booking = self.instance.bookings[stop.bookings[0]]
        lat, lon = self.instance.roads.places[stop.place]
        return Stop(
            drive_id=drive.pk,
            number=number,
            ride=stop.ride + 1,
            kind=StopKind.PICKUP if stop.pickup else StopKind.DROPOFF,
            time=self._time(stop.time),
            leaves=self._time(stop.leaves),
            lat=lat,
            lon=lon,
            airport=booking.airport if stop.pickup == (booking.direction == "back") else "",
            leg_km=stop.km,
            idle_minutes=_whole_tenths(stop.idle),
        )

    def _placement(self, number: int, **fields: Any) -> Placement:
        booking = self.instance.bookings[number]
        row = _row(self.bookings, booking.reference)
        return Placement(plan_id=self.plan.pk, booking_id=row, airport_time=booking.time, **fields)

    def _time(self, minutes: float) -> datetime:
        return datetime.fromtimestamp(self.instance.origin + round(minutes * 60), UTC)


def _ids(references: Sequence[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for first in range(0, len(references), MOST_NAMED):
        rows = Booking.objects.filter(reference__in=references[first : first + MOST_NAMED])
        found |= rows.order_by().values_list("reference", "pk")
    return found


def _row(rows: Mapping[str, int], name: str) -> int:
    if name not in rows:
        raise StoreError(
            english("%(name)s was renamed or removed meanwhile. Plan again.", name=name)
        )
    return rows[name]


def _whole_tenths(minutes: float) -> float:
    """Stop times are rounded to the second, and that noise is not an extra or a wait."""
    return round(minutes, 1) + 0.0
