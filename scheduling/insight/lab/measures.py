"""Each figure that the lab shows, defined once for its tables, charts and workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from math import sqrt
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext_lazy as _

from scheduling.insight.charts import Axis, Value
from scheduling.insight.lab.knobs import MINUTES
from scheduling.insight.scenario.figures import Figures


@dataclass(frozen=True)
class Measure:
    key: str
    label: Any
    unit: Any
    places: int
    of: Callable[[Figures], Value]
    # It grows with the bookings that are carried.
    is_total: bool = True

    @property
    def axis(self) -> Axis:
        return Axis(str(self.label), str(self.unit), self.places)


def _plain(key: str, label: Any, unit: Any = "", places: int = 0) -> Measure:
    return Measure(key, label, unit, places, attrgetter(key))


def _sum(key: str, label: Any, unit: Any, plus: str, minus: str = "") -> Measure:
    def of(f: Figures) -> Value:
        more, less = (sum(getattr(f, n) for n in names.split()) for names in (plus, minus))
        return float(more - less)

    return Measure(key, label, unit, 0, of)


def _minutes(key: str, label: Any, places: int, of: Callable[[Figures], Value]) -> Measure:
    return Measure(key, label, MINUTES, places, of, is_total=False)


def _per(total: float, count: float) -> Value:
    return total / count if count else None


def _percent(key: str, label: Any, km: str) -> Measure:
    return Measure(key, label, "%", 1, lambda f: _per(100 * getattr(f, km), f.solo_km), False)


def _each(key: str, label: Any, unit: Any, totals: str, counts: str) -> Measure:
    """The sum of some figures for each of the sum of others."""

    def of(f: Figures) -> Value:
        total, count = (sum(getattr(f, n) for n in names.split()) for names in (totals, counts))
        return _per(total, count)

    return Measure(key, label, unit, 2 if unit == "€" else 1, of, is_total=False)


def _deviation(f: Figures) -> Value:
    if not f.with_extra:
        return None
    mean = f.extra_minutes / f.with_extra
    return sqrt(max(0, f.extra_minutes_squared / f.with_extra - mean**2))


def _percentile(f: Figures, percent: int) -> Value:
    """The fewest whole minutes that this share of those with extra time stayed within."""
    for minutes, within in enumerate(accumulate(f.extra_counts), 1):
        if within and 100 * within >= percent * f.with_extra:
            return minutes
    return None


COMBINED, COMBINATIONS = "to_saved_km back_saved_km", "to_combinations back_combinations"
SHARING = [
    _plain("bookings", _("Bookings")),
    _plain("economic_bookings", _("Economic bookings")),
    _plain("unplanned", _("Unplanned bookings")),
    _plain("possible_to_combinations", _("Possible To combinations")),
    _plain("to_combinations", _("Chosen To combinations")),
    _plain("possible_back_combinations", _("Possible Back combinations")),
    _plain("back_combinations", _("Chosen Back combinations")),
    _plain("possible_matches", _("Possible matches")),
    _plain("matches", _("Chosen matches")),
]
KILOMETRES = [
    _plain("solo_km", _("Solo distance"), "km"),
    _plain("km", _("Planned distance"), "km"),
    _plain("saved_km", _("Distance saved"), "km"),
    _plain("to_saved_km", _("Saved by To combinations"), "km"),
    _plain("back_saved_km", _("Saved by Back combinations"), "km"),
    _plain("matching_saved_km", _("Saved by matching"), "km"),
    _plain("carrier_choice_saved_km", _("Saved by carrier choice"), "km"),
    _plain("other_depots_saved_km", _("Saved by other depots"), "km"),
    _plain("customer_saved_km", _("Saved with customers"), "km"),
    _plain("empty_saved_km", _("Saved empty"), "km"),
]
SHARES = [
    _percent("saved_percent", _("Distance saved"), "saved_km"),
    _percent("to_percent", _("Saved by To combinations"), "to_saved_km"),
    _percent("back_percent", _("Saved by Back combinations"), "back_saved_km"),
    _percent("matching_percent", _("Saved by matching"), "matching_saved_km"),
    _percent("carrier_choice_percent", _("Saved by carrier choice"), "carrier_choice_saved_km"),
    _percent("other_depots_percent", _("Saved by other depots"), "other_depots_saved_km"),
    _percent("customer_percent", _("Saved with customers"), "customer_saved_km"),
    _percent("empty_percent", _("Saved empty"), "empty_saved_km"),
]
EACH = [
    _each("combination_km", _("Saved per combination"), "km", COMBINED, COMBINATIONS),
    _each(
        "combination_cost", _("Saved per combination"), "€", "combination_saved_cost", COMBINATIONS
    ),
    _each("match_km", _("Saved per match"), "km", "matching_saved_km", "matches"),
    _each("match_cost", _("Saved per match"), "€", "matching_saved_cost", "matches"),
]
MONEY = [
    _plain("solo_cost", _("Solo cost"), "€"),
    _plain("cost", _("Cost"), "€"),
    _plain("saved_cost", _("Money saved"), "€"),
    _plain("discounts", _("Discounts"), "€"),
    _sum("net", _("Saved after discounts"), "€", "solo_cost", "cost discounts"),
    _sum("outlay", _("Cost with discounts"), "€", "cost discounts"),
]
VEHICLES = [
    _plain("rides", _("Rides")),
    _plain("drives", _("Drives")),
    _plain("peak_vehicles", _("Vehicles at the peak")),
    _plain("co2_kg", _("CO₂"), "kg"),
    _sum("co2_saved", _("CO₂ saved"), "kg", "solo_co2_kg", "co2_kg"),
]
CUSTOMERS = [
    _plain("sharing", _("Customers who share")),
    _plain("affected", _("Customers affected")),
    _plain("customer_minutes", _("Customer minutes"), MINUTES),
    _plain("slot_minutes_added", _("Added at the airport by the slot"), MINUTES),
    _plain("waiting", _("Customers who wait")),
    _each("mean_wait", _("Mean wait"), MINUTES, "wait_minutes", "waiting"),
    _minutes("most_wait", _("Longest wait"), 1, attrgetter("most_wait_minutes")),
]
EXTRA = [
    _plain("with_extra", _("Customers with extra time")),
    _each("mean_extra", _("Mean extra"), MINUTES, "extra_minutes", "with_extra"),
    _minutes("deviation", _("Standard deviation of extra"), 1, _deviation),
    _minutes("median_extra", _("Median extra"), 0, lambda f: _percentile(f, 50)),
    _minutes("p90_extra", _("90th percentile of extra"), 0, lambda f: _percentile(f, 90)),
    _minutes("most_extra", _("Most extra"), 1, attrgetter("most_extra_minutes")),
]
GROUPS = [
    (_("Money"), MONEY),
    (_("Kilometres"), KILOMETRES),
    (_("Saved, as a share of solo km"), SHARES),
    (_("Combinations and matches"), SHARING),
    (_("For each combination and match"), EACH),
    (_("Vehicles and CO₂"), VEHICLES),
    (_("Customers"), CUSTOMERS),
    (_("Extra time in the taxi"), EXTRA),
]
MEASURES = {measure.key: measure for _title, measures in GROUPS for measure in measures}
