"""Six made-up carriers, as plain data."""

from decimal import Decimal
from math import ceil
from typing import NamedTuple


class Rates(NamedTuple):
    """In euros."""

    cost_per_km: Decimal
    cost_per_hour: Decimal
    cost_per_drive: Decimal


class MadeUpCarrier(NamedTuple):
    name: str
    login: str
    postcode: str
    city: str
    lat: float
    lon: float
    # The part of the work that it is sized for.
    share: float
    car: Rates
    bus: Rates

    def vehicles(self, bookings_a_day: int) -> dict[str, tuple[int, Rates]]:
        """Count and rates by vehicle type, with room to spare in the morning peak."""
        own = self.share * bookings_a_day
        return {"car": (1 + ceil(own * 0.35), self.car), "bus": (1 + ceil(own * 0.15), self.bus)}


def _rates(text: str) -> Rates:
    return Rates(*map(Decimal, text.split()))


CARRIERS = [
    MadeUpCarrier(
        *("Taxi Fabel", "fabel", "1043 AA", "Amsterdam", 52.3955, 4.8236, 0.28),
        car=_rates("0.46 29 4"),
        bus=_rates("0.60 31 5"),
    ),
    MadeUpCarrier(
        *("Droomvervoer", "droom", "2031 AA", "Haarlem", 52.3900, 4.6610, 0.18),
        car=_rates("0.44 28 5"),
        bus=_rates("0.58 30 6"),
    ),
    MadeUpCarrier(
        *("Schets Cars", "schets", "2632 AA", "Nootdorp", 52.0450, 4.3950, 0.22),
        car=_rates("0.42 28 3"),
        bus=_rates("0.57 29 5"),
    ),
    MadeUpCarrier(
        *("Proefrit Taxi", "proefrit", "3542 AA", "Utrecht", 52.1180, 5.0560, 0.18),
        car=_rates("0.43 27 4"),
        bus=_rates("0.55 30 4"),
    ),
    MadeUpCarrier(
        *("Maquette Mobiel", "maquette", "5222 AA", "'s-Hertogenbosch", 51.7000, 5.2720, 0.07),
        car=_rates("0.39 26 5"),
        bus=_rates("0.52 28 6"),
    ),
    MadeUpCarrier(
        *("Fictie Express", "fictie", "8013 AA", "Zwolle", 52.4950, 6.1250, 0.07),
        car=_rates("0.38 25 6"),
        bus=_rates("0.50 27 7"),
    ),
]
