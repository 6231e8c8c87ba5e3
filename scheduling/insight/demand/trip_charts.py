"""Charts of which way, when and how far bookings go."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from bookings.models import Direction
from scheduling.engine.arrays import Ints
from scheduling.insight import bands
from scheduling.insight.charts import Axis, Chart, HeatMap, Series
from scheduling.insight.demand.counting import classes, counts
from scheduling.insight.demand.demand import Demand

HOURS = [f"{hour:02}" for hour in range(24)]


def hour_axis() -> Axis:
    return Axis(_("Airport time"), _("hour"))


def distance_axis() -> Axis:
    return Axis(_("Distance"), _("km"))


def direction(demand: Demand) -> Chart:
    ids, airport = np.unique(demand.bookings.airport, return_inverse=True)
    codes = {each.pk: each.code for each in demand.airports}
    busiest = np.argsort(-np.bincount(airport), kind="stable")
    names = [codes[pk] for pk in ids[busiest].tolist()]
    note = _("Counts bookings, To each airport and Back from it.")
    rank = np.argsort(busiest)[airport]
    return _by_direction(demand, _("Direction"), Axis(_("Airport")), names, rank, note)


def hours(demand: Demand) -> Chart:
    note = _(
        "Counts bookings, by the local time when they must be at the airport (To) "
        "or are ready to leave it (Back)."
    )
    hour = demand.bookings.hour
    return _by_direction(demand, _("Hour of day"), hour_axis(), HOURS, hour, note, stacked=False)


def week(demand: Demand) -> HeatMap:
    # A period may have five Mondays and four Tuesdays, so totals would mislead.
    days = Counter(day.weekday() for day in demand.period.days())
    found = counts(demand.bookings.hour * 7 + demand.bookings.weekday, 24 * 7)
    return HeatMap(
        _("Weekday and hour"),
        Axis(_("Weekday")),
        hour_axis(),
        Axis(_("Mean"), _("bookings"), 1),
        [str(WEEKDAYS_ABBR[day]) for day in range(7)],
        HOURS,
        [
            [round(found[hour * 7 + day] / days[day], 1) if days[day] else None for day in range(7)]
            for hour in range(24)
        ],
        note=_("Counts bookings, as the mean of the period's Mondays, Tuesdays and so on."),
    )


def distance(demand: Demand) -> Chart:
    note = _("Counts bookings, by road km between address and airport, from the policy's formula.")
    band = classes(demand.km, bands.EDGES)
    return _by_direction(demand, _("Distance"), distance_axis(), bands.NAMES, band, note)


def _by_direction(
    demand: Demand,
    title: str,
    x: Axis,
    names: Sequence[str],
    of: Ints,
    note: str,
    *,
    stacked: bool = True,
) -> Chart:
    back = demand.bookings.back
    series = [
        Series(str(Direction.TO.label), counts(of[~back], len(names))),
        Series(str(Direction.BACK.label), counts(of[back], len(names))),
    ]
    return Chart(title, "bars", x, Axis(_("Demand"), _("bookings")), names, series, stacked, note)
