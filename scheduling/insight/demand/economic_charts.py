"""Charts of who chooses Economic. A party chooses once, however many vehicles it takes."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from scheduling.engine.arrays import Ints
from scheduling.insight import bands
from scheduling.insight.charts import Axis, Chart, HeatMap, Series, Value
from scheduling.insight.demand.counting import FEWEST_FOR_SHARE, classes, shares
from scheduling.insight.demand.demand import Demand
from scheduling.insight.demand.trip_charts import HOURS, distance_axis, hour_axis

# Single hours would leave most of the heat map with too few parties.
HOURS_TOGETHER = 3


def by_distance(demand: Demand) -> Chart:
    band = classes(demand.km, bands.EDGES)
    return _bars(demand, _("Economic share by distance"), distance_axis(), bands.NAMES, band)


def by_hour(demand: Demand) -> Chart:
    return _bars(demand, _("Economic share by hour"), hour_axis(), HOURS, demand.bookings.hour)


def by_both(demand: Demand) -> HeatMap:
    blocks = [f"{hour:02}–{hour + HOURS_TOGETHER:02}" for hour in range(0, 24, HOURS_TOGETHER)]
    width = len(bands.NAMES)
    cell = demand.bookings.hour // HOURS_TOGETHER * width + classes(demand.km, bands.EDGES)
    found = _shares(demand, cell, len(blocks) * width)
    return HeatMap(
        _("Economic share by distance and hour"),
        distance_axis(),
        hour_axis(),
        Axis(_("Economic share"), "%"),
        bands.NAMES,
        blocks,
        [found[start : start + width] for start in range(0, len(found), width)],
        note=_note(),
    )


def _bars(demand: Demand, title: str, x: Axis, names: Sequence[str], of: Ints) -> Chart:
    y = Axis(_("Economic share"), "%")
    series = Series(y.name, _shares(demand, of, len(names)), "combination")
    return Chart(title, "bars", x, y, names, [series], note=_note())


def _shares(demand: Demand, of: Ints, size: int) -> list[Value]:
    each_party = demand.parties.booking
    return shares(of[each_party], size, demand.bookings.economic[each_party])


def _note() -> str:
    note = _("The percentage of parties. No share is given for fewer than %(count)s parties.")
    return note % {"count": FEWEST_FOR_SHARE}
