"""What the Economic discounts cost against what combining saved, by distance band."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from django.utils.translation import gettext as _

from scheduling.insight import bands
from scheduling.insight.charts import Axis, Chart, Series
from tinkerplan.broker.templatetags.shown import euros


class Balance(NamedTuple):
    """In euros, of some Economic bookings."""

    economic: int
    discounts: float
    saved_cost: float

    @property
    def net(self) -> float:
        return round(self.saved_cost - self.discounts, 2)

    @property
    def mean_discount(self) -> float | None:
        return self.discounts / self.economic if self.economic else None

    @property
    def break_even(self) -> float | None:
        """The discount for each booking that would cost just what combining saved."""
        return self.saved_cost / self.economic if self.economic else None


@dataclass(frozen=True)
class BreakEven:
    # In the order of `bands.NAMES`.
    bands: Sequence[Balance]
    overall: Balance

    @property
    def charts(self) -> list[Chart]:
        distance = Axis(_("Distance to the airport"), "km")
        each = [*self.bands, self.overall]
        totals = [
            Series(_("Discounts"), [b.discounts for b in self.bands], "ochre"),
            Series(_("Saved by combining"), [b.saved_cost for b in self.bands], "combination"),
        ]
        means = [
            Series(_("Mean discount given"), [b.mean_discount for b in each], "ochre"),
            Series(_("Break-even discount"), [b.break_even for b in each], "combination"),
        ]
        return [
            Chart(
                _("Discounts against what combining saved"),
                "bars",
                distance,
                Axis(_("Amount"), "€"),
                bands.NAMES,
                totals,
                note=_("Matching is left out, since it needs no discount."),
            ),
            Chart(
                _("The break-even discount"),
                "bars",
                distance,
                Axis(_("For each Economic booking"), "€", 2),
                [*bands.NAMES, _("All")],
                means,
                note=_(
                    "What combining saved, divided over all Economic bookings, combined or not. "
                    "A discount below it pays for itself."
                ),
            ),
        ]

    @property
    def verdict(self) -> str:
        """Whether the discount pays, in a sentence or two."""
        whole = self.overall
        if whole.break_even is None or whole.mean_discount is None:
            return _("There were no Economic bookings, so no discount was given.")
        if not whole.discounts:
            text = _("No discount was given, and combining saved %(saved)s: %(even)s a booking.")
        elif whole.net < 0:
            text = _(
                "The discount does not pay for itself: it cost %(cost)s and combining saved "
                "%(saved)s. It would break even at %(even)s a booking, against %(mean)s given."
            )
        else:
            text = _(
                "The discount pays for itself: it cost %(cost)s and combining saved %(saved)s. "
                "It would break even at %(even)s a booking, against %(mean)s given."
            )
        return text % {
            "cost": euros(whole.discounts),
            "saved": euros(whole.saved_cost),
            "even": euros(whole.break_even),
            "mean": euros(whole.mean_discount),
        }


def by_band(
    economic: Sequence[int], discounts: Sequence[float], saved_cost: Sequence[float]
) -> BreakEven:
    """Each is in the order of `bands.NAMES`. Bands that it does not reach are empty."""
    rows = zip_longest(bands.NAMES, economic, discounts, saved_cost, fillvalue=0)
    return BreakEven(
        [Balance(int(count), float(cost), float(saved)) for _name, count, cost, saved in rows],
        Balance(int(sum(economic)), float(sum(discounts)), float(sum(saved_cost))),
    )
