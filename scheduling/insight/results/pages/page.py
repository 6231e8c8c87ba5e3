"""What the three pages have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from carriers.models import Carrier
from scheduling.insight.charts import Axis, Chart, Table, Value
from scheduling.insight.period import Period
from scheduling.insight.results.tally import Stored, Sums, by_key
from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.wording.formats import dated, with_euro

MOST_DAYS = 62
MOST_DAYS_BY_WEEK = 30 * 7
Days = Mapping[date, Stored]


class Tile(NamedTuple):
    name: str
    value: Value
    unit: str
    places: int = 0
    remark: str = ""

    @property
    def shown(self) -> str:
        if self.value is None:
            return "–"
        amount = figure(self.value, self.places)
        if self.unit == "€":
            return with_euro(amount)
        return amount + ("%" if self.unit == "%" else f"\N{NO-BREAK SPACE}{self.unit}")


class Listing(NamedTuple):
    """A table without a picture."""

    title: str
    figures: Table
    note: str = ""

    def table(self) -> Table:
        return self.figures


@dataclass(frozen=True)
class Page:
    tiles: Sequence[Tile]
    # By the name of its sheet, in the order of the page.
    blocks: Mapping[str, Chart | Listing]
    # The first may be a conclusion, and have a tone.
    remarks: Sequence[str] = ()
    tone: str = ""

    def headline(self) -> Table:
        rows = [(Axis(tile.name, tile.unit).title, tile.value, tile.remark) for tile in self.tiles]
        return Table([_("Figure"), _("Value"), _("Remark")], rows, [2, 0])


def over_time(period: Period, days: Days) -> tuple[Axis, dict[str, list[Stored]]]:
    """The digests of each day, week or month, from the first that has any to the last."""
    axis, form = Axis(_("Day")), "j M"
    starts = {day: day for day in period.days()}
    if period.length > MOST_DAYS_BY_WEEK:
        axis, form = Axis(_("Month")), "M Y"
        starts = {day: day.replace(day=1) for day in starts}
    elif period.length > MOST_DAYS:
        axis = Axis(_("Week from"))
        starts = {day: max(period.first, day - timedelta(day.weekday())) for day in starts}
    filled = Period(min(days), max(days))
    steps: dict[date, list[Stored]] = {starts[day]: [] for day in filled.days()}
    for day, stored in days.items():
        steps[starts[day]].append(stored)
    return axis, {dated(start, form): stored for start, stored in steps.items()}


def carrier_names() -> dict[str, str]:
    return {str(pk): name for pk, name in Carrier.objects.values_list("pk", "name")}


def carrier_name(names: Mapping[str, str], key: object) -> str:
    return names.get(str(key)) or _("Former carrier %(number)s") % {"number": key}


def by_carrier(days: Days) -> dict[str, Sums]:
    """By today's names, in their order."""
    names = carrier_names()
    found = {carrier_name(names, k): sums for k, sums in by_key(days.values(), "carriers").items()}
    return dict(sorted(found.items(), key=lambda item: item[0].casefold()))
