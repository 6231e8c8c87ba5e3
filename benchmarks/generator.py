"""Problems from the demo's made-up bookings and carriers. The same seed gives the same problem."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from math import ceil

import django
from django.conf import settings

from scheduling.demo.fleets import CARRIERS, MadeUpCarrier
from scheduling.engine.problem import (
    Airport,
    Booking,
    Carrier,
    Fleet,
    Policy,
    Problem,
    Promise,
    Travel,
    VehicleType,
)

FIRST_DAY = date(2027, 3, 10)
TRAVEL = Travel(road_factor=1.28, speed_base=20.7, speed_log=13.05, speed_min=20)
VEHICLE_TYPES = (
    VehicleType(name="car", seats=4, luggage=18),
    VehicleType(name="bus", seats=8, luggage=32),
)
# Fraction, least extra, most extra and wait, for Economic.
PRESETS = {"current": (0.2, 0, 15, 0), "mixed": (0.2, 15, 30, 0), "flexible": (1.0, 0, 30, 30)}
# For each booking of a day, where fleets are limited: few enough to run out in the morning peak.
VEHICLES_PER_BOOKING = {"car": 0.15, "bus": 0.06}


@dataclass(frozen=True)
class Recipe:
    bookings: int
    preset: str = "mixed"
    days: int = 1
    # No limit on driver wait or on the length of a drive.
    open_ended: bool = False
    # Rates, handling times and limited fleets.
    fleets: bool = False


def generate(recipe: Recipe, seed: int = 1) -> Problem:
    _load_django()
    from scheduling.demo.generator import AIRPORTS

    return Problem(
        version=1,
        travel=TRAVEL,
        policy=Policy(
            max_bookings_per_ride=4,
            max_rides_per_drive=None,
            max_driver_wait_minutes=None if recipe.open_ended else 60,
            max_service_minutes=None if recipe.open_ended else 330,
            handling_minutes_per_passenger=0.5 if recipe.fleets else 0,
            handling_minutes_per_luggage_unit=0.1 if recipe.fleets else 0,
        ),
        promises=(
            _promise("economic", True, *PRESETS[recipe.preset]),
            _promise("comfort", False, 0, 0, 0, 0),
        ),
        airports=tuple(
            Airport(code=code, lat=spot.lat, lon=spot.lon) for code, (spot, _) in AIRPORTS.items()
        ),
        vehicle_types=VEHICLE_TYPES,
        carriers=tuple(
            Carrier(name=c.name, lat=c.lat, lon=c.lon, fleet=tuple(_fleets(c, recipe)))
            for c in CARRIERS
        ),
        bookings=tuple(_bookings(recipe, seed)),
    )


def _load_django() -> None:
    """The demo's generator imports models. These settings touch no home and no database."""
    if not settings.configured:
        settings.configure(INSTALLED_APPS=["tinkerplan.broker", "tinkerplan.geo", "bookings"])
        django.setup()


def _promise(
    name: str, shared: bool, fraction: float, least: float, most: float, wait: float
) -> Promise:
    return Promise(
        name=name,
        shared=shared,
        max_extra_fraction=fraction,
        min_extra_minutes=least,
        max_extra_minutes=most,
        max_wait_minutes=wait,
        spare_extra_as_wait=False,
    )


def _fleets(carrier: MadeUpCarrier, recipe: Recipe) -> Iterator[Fleet]:
    for vehicle, rates in (("car", carrier.car), ("bus", carrier.bus)):
        if not recipe.fleets:
            yield Fleet(vehicle=vehicle)
            continue
        count = ceil(carrier.share * recipe.bookings / recipe.days * VEHICLES_PER_BOOKING[vehicle])
        per_km, per_hour, per_drive = map(float, rates)
        yield Fleet(
            vehicle=vehicle,
            count=count,
            cost_per_km=per_km,
            cost_per_hour=per_hour,
            cost_per_drive=per_drive,
        )


def _bookings(recipe: Recipe, seed: int) -> Iterator[Booking]:
    from scheduling.demo.generator import make_day

    each, spare = divmod(recipe.bookings, recipe.days)
    for day in range(recipe.days):
        for made in make_day(FIRST_DAY + timedelta(days=day), each + (day < spare), seed):
            keys = ("reference", "direction", "airport", "lat", "lon", "passengers", "luggage")
            data = {key: getattr(made, key) for key in (*keys, "promise")}
            yield Booking(time=made.airport_time, **data)
