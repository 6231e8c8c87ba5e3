"""The problem file, version 1. A limit of `None` means no limit."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from datetime import datetime
from itertools import chain, pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from scheduling.engine.fields import (
    Amount,
    Count,
    Flag,
    Latitude,
    Longitude,
    Minutes,
    Moment,
    Name,
    PositiveCount,
    Record,
    Version,
)
from scheduling.engine.plan import Drive
from scheduling.engine.violations import WAIVABLE, Rule

MAX_BOOKINGS = 100_000
MAX_CARRIERS = 200
MAX_REASON = 2000


class Leg(Record):
    origin: tuple[Latitude, Longitude] = Field(alias="from")
    to: tuple[Latitude, Longitude]
    km: Amount
    minutes: Minutes


class Travel(Record):
    road_factor: Annotated[float, Field(strict=True, gt=0, le=100)]
    speed_base: Annotated[float, Field(strict=True, ge=-1000, le=1000)]
    speed_log: Annotated[float, Field(strict=True, ge=-1000, le=1000)]
    speed_min: Annotated[float, Field(strict=True, ge=0.1, le=1000)]
    legs: tuple[Leg, ...] = ()

    def padded(self, fraction: float) -> Self:
        """The same roads, with every travel time longer by this fraction."""
        factor = 1 + fraction
        speeds = {
            name: getattr(self, name) / factor for name in ("speed_base", "speed_log", "speed_min")
        }
        legs = tuple(leg.model_copy(update={"minutes": leg.minutes * factor}) for leg in self.legs)
        return self.model_copy(update={**speeds, "legs": legs})


class Policy(Record):
    max_bookings_per_ride: PositiveCount | None
    max_rides_per_drive: PositiveCount | None
    max_driver_wait_minutes: Minutes | None
    max_service_minutes: Minutes | None
    handling_minutes_per_passenger: Annotated[float, Field(strict=True, ge=0, le=60)]
    handling_minutes_per_luggage_unit: Annotated[float, Field(strict=True, ge=0, le=60)]
    matching: Flag = True
    to_combinations: Flag = True
    back_combinations: Flag = True


class Promise(Record):
    name: Name
    shared: Flag
    max_extra_fraction: Amount | None
    min_extra_minutes: Minutes
    max_extra_minutes: Minutes | None
    max_wait_minutes: Minutes | None
    spare_extra_as_wait: Flag


class Airport(Record):
    code: Name
    lat: Latitude
    lon: Longitude


class VehicleType(Record):
    name: Name
    seats: PositiveCount
    luggage: Count


class Span(Record):
    start: Moment
    end: Moment

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end.timestamp() < self.start.timestamp():
            raise ValueError("ends before it starts")
        return self


class Limit(Span):
    count: Count


class Fleet(Record):
    vehicle: Name
    count: Count | None = None
    cost_per_km: Amount = 1
    cost_per_hour: Amount = 0
    cost_per_drive: Amount = 0
    # Each span takes one of `count` for work outside this problem.
    busy: tuple[Span, ...] = ()
    # Hours in which it has fewer vehicles than `count`.
    limits: tuple[Limit, ...] = ()

    @model_validator(mode="after")
    def _one_limit_at_a_time(self) -> Self:
        spans = sorted((limit.start.timestamp(), limit.end.timestamp()) for limit in self.limits)
        if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
            raise ValueError("has limits that overlap")
        return self


class Carrier(Record):
    name: Name
    lat: Latitude
    lon: Longitude
    fleet: tuple[Fleet, ...]
    # Each of its drives lies within one of these, from depot to depot. `None` is always.
    available: tuple[Span, ...] | None = None


class Booking(Record):
    reference: Name
    direction: Literal["to", "back"]
    airport: Name
    lat: Latitude
    lon: Longitude
    time: Moment
    passengers: PositiveCount
    luggage: Count
    promise: Name
    carrier: Name | None = None

    @field_validator("time")
    @classmethod
    def _leaves_room(cls, time: datetime) -> datetime:
        """The stops before and after it must be times that a plan file can hold."""
        if not 1950 <= time.year <= 2150:
            raise ValueError("must lie between the years 1950 and 2150")
        return time


class PinnedDrive(Drive):
    # With a reason it may break promises and limits of the policy, but not what is physical.
    reason: Annotated[str, Field(strict=True, min_length=1, max_length=MAX_REASON)] | None = None
    # The rules that the reason answers for. `None` is all that a reason can.
    waives: tuple[Rule, ...] | None = None
    # The bookings whose time a planner has set. Later overrides keep it.
    shifted: tuple[Name, ...] = ()

    @model_validator(mode="after")
    def _can_be_waived(self) -> Self:
        if self.waives and not self.reason:
            raise ValueError("waives rules without a reason")
        if beyond := sorted(set(self.waives or ()) - WAIVABLE):
            raise ValueError(f"no reason can waive {', '.join(beyond)}")
        return self

    @property
    def excused(self) -> frozenset[Rule]:
        if not self.reason:
            return frozenset()
        return WAIVABLE if self.waives is None else frozenset(self.waives)


def is_extra_vehicle(drive: Drive) -> bool:
    """Whether a planner has arranged it on top of the fleet's count."""
    return isinstance(drive, PinnedDrive) and Rule.FLEET_COUNT in (drive.waives or ())


class Previous(Record):
    """The plan that people know, and the price of each thing that they would have to be told."""

    drives: tuple[Drive, ...]
    cost_per_changed_pickup: Amount = 0
    cost_per_changed_carrier: Amount = 0
    # A booking and a carrier that has declined it, and the price of asking that carrier again.
    declined: tuple[tuple[Name, Name], ...] = ()
    cost_per_declined: Amount = 0

    @property
    def carriers_have_a_price(self) -> bool:
        return bool(self.cost_per_changed_carrier or (self.declined and self.cost_per_declined))


class Problem(Record):
    version: Version
    travel: Travel
    policy: Policy
    promises: tuple[Promise, ...]
    airports: tuple[Airport, ...]
    vehicle_types: tuple[VehicleType, ...]
    carriers: tuple[Carrier, ...]
    bookings: tuple[Booking, ...]
    keep_together: tuple[tuple[Name, Name], ...] = ()
    keep_apart: tuple[tuple[Name, Name], ...] = ()
    # Each is a ride of just these bookings.
    pinned_rides: tuple[Annotated[tuple[Name, ...], Field(min_length=1)], ...] = ()
    pinned_drives: tuple[PinnedDrive, ...] = ()
    drives_under_way: tuple[Drive, ...] = ()
    # No other drive leaves its depot before this.
    now: Moment | None = None
    previous: Previous | None = None

    @model_validator(mode="before")
    @classmethod
    def _within_limits(cls, data: object) -> object:
        for key, most in (("bookings", MAX_BOOKINGS), ("carriers", MAX_CARRIERS)):
            items = data.get(key) if isinstance(data, dict) else None
            if isinstance(items, list | tuple) and len(items) > most:
                raise ValueError(f"{len(items):,} {key}; the limit is {most:,}")
        return data

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        promises = _once("promise", (promise.name for promise in self.promises))
        airports = _once("airport", (airport.code for airport in self.airports))
        vehicles = _once("vehicle type", (vehicle.name for vehicle in self.vehicle_types))
        carriers = _once("carrier", (carrier.name for carrier in self.carriers))
        _once("booking", (booking.reference for booking in self.bookings))
        _once("leg", ((leg.origin, leg.to) for leg in self.travel.legs))
        for carrier in self.carriers:
            owner = f"carrier {carrier.name!r}"
            for vehicle in _once(f"{owner}: vehicle", (fleet.vehicle for fleet in carrier.fleet)):
                _known(owner, "vehicle", vehicle, vehicles)
        for booking in self.bookings:
            owner = f"booking {booking.reference!r}"
            _known(owner, "airport", booking.airport, airports)
            _known(owner, "promise", booking.promise, promises)
            if booking.carrier is not None:
                _known(owner, "carrier", booking.carrier, carriers)
        return self

    @model_validator(mode="after")
    def _pins_agree(self) -> Self:
        references = {booking.reference for booking in self.bookings}
        fixed = [drive.references for drive in self.fixed_drives]
        for key, groups in (
            ("keep_together", self.keep_together),
            ("keep_apart", self.keep_apart),
            ("pinned_rides", self.pinned_rides),
            ("pinned_drives and drives_under_way", fixed),
        ):
            for group in groups:
                for reference in _once(f"{key}: booking", group):
                    if reference not in references:
                        raise ValueError(f"{key}: unknown booking {reference!r}")
        _once("pinned_rides: booking", chain(*self.pinned_rides))
        _once("pinned_drives and drives_under_way: booking", chain(*fixed))
        if self.previous:
            _once("previous: booking", chain(*(d.references for d in self.previous.drives)))
        return self

    @property
    def fixed_drives(self) -> tuple[Drive, ...]:
        """The drives that every plan takes over as they are."""
        return (*self.drives_under_way, *self.pinned_drives)

    @property
    def changes_have_a_price(self) -> bool:
        previous = self.previous
        return bool(
            previous and (previous.cost_per_changed_pickup or previous.carriers_have_a_price)
        )

    @property
    def places(self) -> set[tuple[float, float]]:
        rows: Iterable[Airport | Carrier | Booking] = (
            *self.airports,
            *self.carriers,
            *self.bookings,
        )
        return {(row.lat, row.lon) for row in rows}

    def only(self, references: Collection[str]) -> Self:
        """The same problem with just these bookings, and the pins and legs of only those."""
        kept = set(references)
        update: dict[str, object] = {
            "bookings": tuple(booking for booking in self.bookings if booking.reference in kept)
        }
        for key in ("keep_together", "keep_apart", "pinned_rides"):
            update[key] = tuple(group for group in getattr(self, key) if kept.issuperset(group))
        for key in ("pinned_drives", "drives_under_way"):
            update[key] = tuple(d for d in getattr(self, key) if kept.issuperset(d.references))
        if self.previous:
            drives = tuple(d for d in self.previous.drives if kept.intersection(d.references))
            update["previous"] = self.previous.model_copy(update={"drives": drives})
        if self.travel.legs:
            places = self.model_copy(update=update).places
            legs = tuple(leg for leg in self.travel.legs if {leg.origin, leg.to} <= places)
            update["travel"] = self.travel.model_copy(update={"legs": legs})
        return self.model_copy(update=update)


def _once(kind: str, names: Iterable[Hashable]) -> Collection[Hashable]:
    seen = Counter(names)
    for name, times in seen.items():
        if times > 1:
            raise ValueError(f"{kind} {name!r} is listed {times} times")
    return seen


def _known(owner: str, kind: str, name: Hashable, known: Collection[Hashable]) -> None:
    if name not in known:
        listed = ", ".join(map(str, known)) or "none"
        raise ValueError(f"{owner}: unknown {kind} {name!r}; the file lists {listed}")
