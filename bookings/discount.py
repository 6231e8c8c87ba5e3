"""The Economic discount. docs/reference/bookings.md gives the formula, and the choices in it."""

from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bookings.models import Booking, Direction, DiscountRules
from bookings.orders import load_of
from bookings.splitting import Load, Sizes

CENT = Decimal("0.01")


class Discount(NamedTuple):
    euros: Decimal
    base: float
    load_factor: float
    early_factor: float


def discount(
    rules: DiscountRules, sizes: Sizes, load: Load, direction: str, km: float, days_ahead: int
) -> Discount:
    seats = max((seats for seats, _ in sizes), default=1)
    room = max((room for _, room in sizes), default=0)
    length = _share(km, 0, rules.longest_km)
    base = _between(rules.base_least, rules.base_most, length)
    short = _between(rules.load_one, rules.load_full, _share(load.passengers, 1, seats))
    load_factor = _between(short, rules.load_longest, length)
    early = rules.early_most * _share(days_ahead, rules.early_from_days, rules.early_until_days)
    euros = base * load_factor * early + rules.back_less * (direction == Direction.BACK)
    if rules.none_with_full_luggage and 0 < room <= load.luggage:
        euros = Decimal(0)
    euros = max(euros, Decimal(0)).quantize(CENT, ROUND_HALF_UP)
    return Discount(euros, float(base), float(load_factor), float(early))


def discount_for(
    booking: Booking, km: float, rules: DiscountRules, sizes: Sizes, zone: ZoneInfo
) -> Discount:
    """What it gets as an Economic booking, whatever its class."""
    booked, travels = (
        moment.astimezone(zone).date() for moment in (booking.booked_at, booking.airport_time)
    )
    return discount(rules, sizes, load_of(booking), booking.direction, km, (travels - booked).days)


def _share(value: float, low: int, high: int) -> Decimal:
    """How far the value is from low to high: 0 to 1."""
    return (Decimal(min(max(value, low), high)) - low) / max(high - low, 1)


def _between(low: Decimal, high: Decimal, share: Decimal) -> Decimal:
    return low + (high - low) * share
