"""What a scenario comes to. The figures of two nights add up to those of both."""

from itertools import zip_longest
from typing import Any, Self

from scheduling.engine.fields import Record

# These are the larger of the two, not the sum.
LARGEST = {"peak_vehicles", "most_extra_minutes", "most_wait_minutes"}


class Figures(Record):
    nights: int = 0
    # Those on which the search did not run its course, so the plan may be less than it would be.
    nights_cut_short: int = 0
    bookings: int = 0
    economic_bookings: int = 0
    unplanned: int = 0
    rides: int = 0
    drives: int = 0

    # Pairs of bookings that could share a ride at a saving, and pairs of the plan's rides that
    # could follow each other at one: To-then-Back, or in any directions for `joint`. A pair that
    # the plan has counts in any case, so possible is never less than chosen.
    possible_to_combinations: int = 0
    possible_back_combinations: int = 0
    possible_matches: int = 0
    # Rides with several bookings; times that a ride follows another in a drive.
    to_combinations: int = 0
    back_combinations: int = 0
    matches: int = 0

    # Of the planned bookings.
    solo_km: float = 0
    km: float = 0
    # These four add up to the saving, and so do the two after them.
    to_saved_km: float = 0
    back_saved_km: float = 0
    matching_saved_km: float = 0
    carrier_choice_saved_km: float = 0
    customer_saved_km: float = 0
    empty_saved_km: float = 0

    # In euros. Solo cost is a drive for each booking from its cheapest carrier.
    solo_cost: float = 0
    cost: float = 0
    combination_saved_cost: float = 0
    matching_saved_cost: float = 0
    discounts: float = 0

    solo_co2_kg: float = 0
    co2_kg: float = 0
    peak_vehicles: int = 0

    # Bookings in a combination, and those with extra time or a wait that they would notice.
    sharing: int = 0
    affected: int = 0
    # How many bookings had 1, 2, 3 … minutes of extra time, rounded. Then the exact sums.
    extra_counts: tuple[int, ...] = ()
    extra_minutes: float = 0
    extra_minutes_squared: float = 0
    most_extra_minutes: float = 0
    waiting: int = 0
    wait_minutes: float = 0
    most_wait_minutes: float = 0
    # At the airport, against the airport times as booked. Below zero with a finer slot.
    slot_minutes_added: float = 0

    # For each of `bands.NAMES`: Economic bookings, their discounts, and what combining saved (€).
    band_economic: tuple[int, ...] = ()
    band_discounts: tuple[float, ...] = ()
    band_saved_cost: tuple[float, ...] = ()

    def __add__(self, other: Self) -> Self:
        return type(self)(**{name: _sum(name, own, getattr(other, name)) for name, own in self})

    @property
    def saved_km(self) -> float:
        return self.solo_km - self.km

    @property
    def saved_cost(self) -> float:
        return self.solo_cost - self.cost

    @property
    def with_extra(self) -> int:
        return sum(self.extra_counts)

    @property
    def customer_minutes(self) -> float:
        return self.extra_minutes + self.wait_minutes + self.slot_minutes_added


def _sum(name: str, one: Any, other: Any) -> Any:
    if isinstance(one, tuple):
        return tuple(map(sum, zip_longest(one, other, fillvalue=0)))
    return max(one, other) if name in LARGEST else one + other
