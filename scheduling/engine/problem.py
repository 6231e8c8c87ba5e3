"""The problem file, version 1. A limit of `None` means no limit."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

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

MAX_BOOKINGS = 100_000
MAX_CARRIERS = 200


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


class Fleet(Record):
    vehicle: Name
    count: Count | None = None
    cost_per_km: Amount = 1
    cost_per_hour: Amount = 0
    cost_per_drive: Amount = 0
    # Each span takes one of `count` for work outside this problem.
    busy: tuple[Span, ...] = ()


class Carrier(Record):
    name: Name
    lat: Latitude
    lon: Longitude
    fleet: tuple[Fleet, ...]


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


class Problem(Record):
    version: Version
    travel: Travel
    policy: Policy
    promises: tuple[Promise, ...]
    airports: tuple[Airport, ...]
    vehicle_types: tuple[VehicleType, ...]
    carriers: tuple[Carrier, ...]
    bookings: tuple[Booking, ...]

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
        _once("carrier", (carrier.name for carrier in self.carriers))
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
        return self

    def only(self, references: Collection[str]) -> Self:
        """The same problem with just these bookings."""
        bookings = tuple(booking for booking in self.bookings if booking.reference in references)
        return self.model_copy(update={"bookings": bookings})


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
