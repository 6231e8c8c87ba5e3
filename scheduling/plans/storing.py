"""Storing the engine's plan as a day's next version."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, date, datetime
from typing import TypeVar

from django.db.models import Max

from bookings.models import Booking
from carriers.models import Carrier, VehicleType
from scheduling.engine.files import as_json
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.savings import savings
from scheduling.engine.trace import TracedDrive, TracedStop, trace
from scheduling.engine.validator import validate
from scheduling.plans.locking import plans_locked
from scheduling.plans.models import Drive, Placement, Plan, PlanStatus, Stop, StopKind
from scheduling.plans.roads import Sources
from scheduling.plans.stored_roads import split_off_roads
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User

R = TypeVar("R")


class StoreError(Exception):
    """The plan was not stored. The message is for the planner."""


def store_plan(
    day: date,
    problem: Problem,
    solution: Solution,
    user: User | None,
    fingerprint: str = "",
    sources: Sources | None = None,
) -> Plan:
    """The new draft. It has passed the validator, and replaces the day's earlier draft."""
    instance = Instance(problem)
    if violations := validate(instance, solution):
        raise StoreError(f"The plan breaks a rule and was not stored: {violations[0]}.")
    traced = trace(instance, solution.drives)
    roads = None
    if sources:
        problem, roads = split_off_roads(instance, solution, sources)
    with plans_locked():
        versions = Plan.objects.filter(day=day)
        versions.filter(status=PlanStatus.DRAFT).update(status=PlanStatus.SUPERSEDED)
        plan = Plan.objects.create(
            day=day,
            version=versions.aggregate(last=Max("version", default=0))["last"] + 1,
            method=solution.method,
            warning=solution.warning or "",
            ended=solution.ended or "",
            slices=solution.slices,
            problem=as_json(problem),
            solution=as_json(solution),
            fingerprint=fingerprint,
            lower_bound=solution.lower_bound,
            created_by=user,
            **asdict(savings(instance, traced)),
        )
        if roads:
            roads.plan = plan
            roads.save(force_insert=True)
        _Rows(plan, instance).save(solution, traced)
        record(user, "stored", plan, version=plan.version, method=plan.method)
    return plan


class _Rows:
    def __init__(self, plan: Plan, instance: Instance) -> None:
        self.plan, self.instance = plan, instance
        self.carriers = Carrier.objects.in_bulk(field_name="name")
        self.vehicles = VehicleType.objects.in_bulk(field_name="name")
        self.bookings = Booking.objects.only("reference").in_bulk(
            list(instance.number), field_name="reference"
        )

    def save(self, solution: Solution, traced: list[TracedDrive]) -> None:
        drives = Drive.objects.bulk_create(self._drive(n, d) for n, d in enumerate(traced, 1))
        stops = [
            [self._stop(drive, number, stop) for number, stop in enumerate(followed.stops, 1)]
            for drive, followed in zip(drives, traced, strict=True)
        ]
        Stop.objects.bulk_create(stop for of_drive in stops for stop in of_drive)
        placements = [
            self._placement(
                trip.booking,
                pickup=of_drive[trip.pickup],
                dropoff=of_drive[trip.dropoff],
                shared=len(followed.rides[followed.stops[trip.pickup].ride]) > 1,
                extra_minutes=_whole_tenths(trip.extra),
                wait_minutes=_whole_tenths(trip.wait),
            )
            for followed, of_drive in zip(traced, stops, strict=True)
            for trip in followed.trips
        ]
        placements += [
            self._placement(self.instance.number[left.reference], unplanned_reason=left.reason)
            for left in solution.unplanned
        ]
        Placement.objects.bulk_create(placements)

    def _drive(self, number: int, drive: TracedDrive) -> Drive:
        fleets = self.instance.fleets
        carrier, vehicle = fleets.names[drive.fleet]
        lat, lon = self.instance.roads.places[fleets.depot[drive.fleet]]
        return Drive(
            plan=self.plan,
            number=number,
            carrier=_row(self.carriers, carrier),
            vehicle_type=_row(self.vehicles, vehicle),
            depot_lat=lat,
            depot_lon=lon,
            leaves_depot=self._time(drive.leaves),
            back_at_depot=self._time(drive.returns),
            km=drive.km,
            customer_km=drive.customer_km,
            cost=drive.cost,
        )

    def _stop(self, drive: Drive, number: int, stop: TracedStop) -> Stop:
        booking = self.instance.bookings[stop.bookings[0]]
        lat, lon = self.instance.roads.places[stop.place]
        return Stop(
            drive=drive,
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

    def _placement(self, number: int, **fields: object) -> Placement:
        booking = self.instance.bookings[number]
        row = _row(self.bookings, booking.reference)
        return Placement(plan=self.plan, booking=row, airport_time=booking.time, **fields)

    def _time(self, minutes: float) -> datetime:
        return self.instance.moment(minutes, 0).astimezone(UTC)


def _row(rows: Mapping[str, R], name: str) -> R:
    if name not in rows:
        raise StoreError(f"{name} was renamed or removed during the run. Plan again.")
    return rows[name]


def _whole_tenths(minutes: float) -> float:
    """Stop times are rounded to the second, and that noise is not an extra or a wait."""
    return round(minutes, 1) + 0.0
