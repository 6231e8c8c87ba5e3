"""Believable, made-up bookings as plain data. It reads nothing from the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from random import Random
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from bookings.airport_time import airport_time
from bookings.models import AirportTimeRules
from scheduling.demo.homes import Spot, draw_home
from tinkerplan.broker.clock import moment
from tinkerplan.geo.postcodes import Place

T = TypeVar("T")

PREFIX = "DEMO-"
AMSTERDAM = ZoneInfo("Europe/Amsterdam")
AIRPORTS = {
    "AMS": (Spot(52.3094, 4.7625), "NL"),
    "RTM": (Spot(51.9489, 4.4339), "NL"),
    "EIN": (Spot(51.4581, 5.3919), "NL"),
    "NRN": (Spot(51.6024, 6.1422), "NL"),
    "BRU": (Spot(50.9014, 4.4844), "BE"),
}

# Shares, in per cent.
AIRPORT_SHARES = {"AMS": 98, "RTM": 0.8, "EIN": 0.7, "BRU": 0.3, "NRN": 0.2}
DIRECTIONS = {"to": 63, "back": 37}
PROMISES = {"economic": 62, "comfort": 38}
PARTIES = {1: 26, 2: 44, 3: 12, 4: 9, 5: 4.5, 6: 2.5, 7: 1.2, 8: 0.8}
# What one traveller brings, in LU. Together they come to 11 LU a booking.
SUITCASES = {4: 68, 3: 18, 0: 14}
CABIN_BAGS = {2: 60, 0: 40}
SPECIAL_LUGGAGE = {4: 5, 0: 95}
BUS_LUGGAGE = 32

# Flights by hour of the day. Departures from 06:00 to 13:00 make the morning peak of To.
FLIGHT_HOURS = {
    "to": dict(enumerate([2, 9, 11, 10, 11, 11, 9, 8, 6, 5, 3, 3, 3, 2, 2, 3, 2], start=5)),
    "back": {0: 3, 1: 1}
    | dict(enumerate([3, 7, 8, 7, 6, 5, 5, 5, 5, 4, 4, 4, 4, 5, 6, 6, 7, 6, 5], start=5)),
}
INTERCONTINENTAL_HOURS = {"to": range(9, 22), "back": range(5, 16)}

FIRST_NAMES = [
    *("Anna", "Bram", "Chloé", "Daan", "Eva", "Femke", "Gijs", "Hanna", "Ilias", "Jeroen", "Karin"),
    *("Lars", "Meryem", "Noor", "Olaf", "Priya", "Ruud", "Sanne", "Thijs", "Vera", "Wei", "Zoë"),
]
# Dutch for invented, fable, mock-up and the like.
SURNAMES = [
    *("Verzonnen", "Bedacht", "van Fabel", "de Fictie", "Denkbeeld", "ter Proef", "Voorbeeld"),
    *("van der Schets", "Fantasie", "den Droom", "Sprookje", "van Nergens", "Maquette", "Alsof"),
]
STREETS = ["Voorbeeld", "Proef", "Fabel", "Schets", "Model", "Droom", "Fictie", "Demo"]
STREET_KINDS = ["straat", "laan", "weg", "plein", "kade", "hof"]
NOTES = {"": 88, "Child seat": 4, "Ring on arrival": 4, "Folding wheelchair": 2, "Rear entrance": 2}


@dataclass(frozen=True)
class MadeUpBooking:
    reference: str
    direction: str
    airport: str
    flight: str
    flight_time: datetime
    intercontinental: bool
    airport_time: datetime
    name: str
    phone: str
    email: str
    address: str
    postcode: str
    city: str
    lat: float
    lon: float
    passengers: int
    luggage: int
    promise: str
    notes: str
    booked_at: datetime


class _Trip(NamedTuple):
    direction: str
    airport: str
    flight: str
    flight_time: datetime
    intercontinental: bool
    airport_time: datetime
    promise: str
    home: Place


def make_day(
    day: date,
    count: int,
    seed: int = 1,
    *,
    rules: AirportTimeRules | None = None,
    zone: ZoneInfo = AMSTERDAM,
) -> list[MadeUpBooking]:
    """Bookings with their airport time on this day. A larger count only adds to a smaller one."""
    random = Random(f"{seed} {day}")
    rules = rules or AirportTimeRules()
    return [
        _make_booking(random, f"{PREFIX}{day:%y%m%d}-{n:03}", _draw_trip(random, day, rules, zone))
        for n in range(1, count + 1)
    ]


def usual_count(day: date, seed: int = 1) -> int:
    """About 50, and more around the weekend."""
    return (50, 44, 45, 49, 55, 54, 53)[day.weekday()] + Random(f"{seed} {day} n").randint(-5, 5)


def _draw(random: Random, shares: Mapping[T, float]) -> T:
    return random.choices(list(shares), list(shares.values()))[0]


def _draw_trip(random: Random, day: date, rules: AirportTimeRules, zone: ZoneInfo) -> _Trip:
    direction, airport = _draw(random, DIRECTIONS), _draw(random, AIRPORT_SHARES)
    while True:
        clock = time(_draw(random, FLIGHT_HOURS[direction]), random.randrange(0, 60, 5))
        far = airport == "AMS" and clock.hour in INTERCONTINENTAL_HOURS[direction]
        far = far and random.random() < 0.35
        # Around midnight the flight is on the day before or after its airport time.
        flight_time = moment(day + timedelta(days=random.randint(-1, 1)), zone, clock)
        at_airport = airport_time(
            direction, rules=rules, zone=zone, flight_time=flight_time, intercontinental=far
        )
        if at_airport.astimezone(zone).date() == day:
            break
    flight = _flight_number(airport, direction, clock, far)
    promise, home = _draw(random, PROMISES), draw_home(random, *AIRPORTS[airport])
    return _Trip(direction, airport, flight, flight_time, far, at_airport, promise, home)


def _make_booking(random: Random, reference: str, trip: _Trip) -> MadeUpBooking:
    home = trip.home
    letters = "".join(random.choices("ABCEGHJKLMNPRTVWXZ", k=2))
    first_name, surname = random.choice(FIRST_NAMES), random.choice(SURNAMES)
    passengers = _draw(random, PARTIES)
    kinds = [SUITCASES, CABIN_BAGS, SPECIAL_LUGGAGE] * passengers
    hours_ahead = 48 + min(int(random.expovariate(1 / 400)), 2400)
    return MadeUpBooking(
        reference=reference,
        direction=trip.direction,
        airport=trip.airport,
        flight=trip.flight,
        flight_time=trip.flight_time,
        intercontinental=trip.intercontinental,
        airport_time=trip.airport_time,
        name=f"{first_name} {surname}",
        # No Dutch mobile number starts with 060.
        phone=f"+3160{random.randrange(10**7):07}",
        email=f"{reference.lower()}@example.com",
        address=f"{random.choice(STREETS)}{random.choice(STREET_KINDS)} {random.randint(1, 140)}",
        postcode=f"{home.postcode} {letters}" if home.country == "NL" else f"B-{home.postcode}",
        city=home.town,
        # A few streets from the centre, so that neighbours do not share a doorstep.
        lat=round(home.lat + random.uniform(-0.003, 0.003), 5),
        lon=round(home.lon + random.uniform(-0.005, 0.005), 5),
        passengers=passengers,
        luggage=min(BUS_LUGGAGE, sum(_draw(random, kind) for kind in kinds)),
        promise=trip.promise,
        notes=_draw(random, NOTES),
        booked_at=trip.airport_time - timedelta(hours=hours_ahead),
    )


def _flight_number(airport: str, direction: str, clock: time, far: bool) -> str:
    """One timetable for all days, so that customers on one flight share its number."""
    airline = "XL" if far else "X" + "ABCDE"[list(AIRPORTS).index(airport)]
    return f"{airline}{100 + (clock.hour * 12 + clock.minute // 5) * 2 + (direction == 'back')}"
