"""The charts of a study's finished scenarios."""

from collections import defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scheduling.insight.break_even import BreakEven, by_band
from scheduling.insight.charts import Axis, Chart, HeatMap, Points, Scatter, Series, Table
from scheduling.insight.lab.comparing import Comparison, Entry, Point
from scheduling.insight.lab.measures import MEASURES

# The spread has at most this many steps.
STEPS = 8


def sources(entries: Sequence[Entry]) -> Chart:
    parts = [
        ("to_percent", pgettext("direction", "To"), "combination"),
        ("back_percent", pgettext("direction", "Back"), "ochre"),
        ("matching_percent", _("Matching"), "matching"),
        ("carrier_choice_percent", _("Carrier choice"), "line-strong"),
    ]
    note = _(
        "To and Back combinations, matching, and using another carrier than the nearest, "
        "which can cost km to save money."
    )
    if any(entry.has_other_carriers for entry in entries):
        parts.append(("other_depots_percent", _("Other depots"), "navy"))
        note += " " + _("Other depots: what adding or dropping one does to the solo trips.")
    return Chart(
        _("Where the saving comes from"),
        "rows",
        Axis(_("Scenario")),
        Axis(_("Share of solo km saved"), "%", 1),
        [entry.label for entry in entries],
        [
            Series(name, [MEASURES[key].of(entry.figures) for entry in entries], tone)
            for key, name, tone in parts
        ],
        stacked=True,
        note=note,
    )


def frontier(comparison: Comparison) -> Scatter | None:
    best, points = comparison.frontier, comparison.points
    if not best:
        return None
    x, y = MEASURES["customer_minutes"].axis, MEASURES["net"].axis
    series = [
        _points(_("On the frontier"), best, joined=True),
        _points(_("Beaten by another"), [point for point in points if point not in best]),
    ]
    series += [
        Points(_("Live policy"), [p.minutes], [p.saving], look="ring", tone="warning")
        for p in points
        if p.entry is comparison.live
    ]
    rows = [
        (p.entry.label, p.minutes, p.saving, _("Yes") if p in best else _("No"))
        for p in sorted(points, key=lambda p: (p not in best, p.minutes, -p.saving))
    ]
    note = _(
        "Higher is more saved, after discounts. Further right asks more of all customers together: "
        "extra time, wait, and time that the slot adds at the airport. On the line, saving more "
        "takes more of their time. The numbers are scenarios."
    )
    if len(points) < len(comparison.done):
        note += " " + _("Those with other demand or other unplanned bookings are left out.")
    table = Table([_("Scenario"), x.title, y.title, _("On the frontier")], rows, [0, 0, 0])
    shown = [each for each in series if each.x]
    return Scatter(_("Saving against customer minutes"), x, y, shown, table, note)


def _points(name: str, points: Sequence[Point], joined: bool = False) -> Points:
    """Scenarios with one outcome are one point."""
    at = defaultdict(list)
    for point in points:
        at[point.minutes, point.saving].append(point.entry)
    return Points(
        name,
        [minutes for minutes, _saving in at],
        [saving for _minutes, saving in at],
        labels=["\n".join(entry.label for entry in entries) for entries in at.values()],
        marks=[", ".join(str(entry.row.number) for entry in entries) for entries in at.values()],
        look="joined" if joined else "dots",
        tone="accent" if joined else "line-strong",
    )


def spread(entries: Sequence[Entry]) -> Chart | HeatMap | None:
    """Bars for a few scenarios, and a heat map for many."""
    counts = [entry.figures.extra_counts for entry in entries]
    most = max((n for each in counts for n, count in enumerate(each, 1) if count), default=0)
    if not most:
        return None
    step = next((step for step in (1, 2, 5, 10, 15) if most <= step * STEPS), 30)
    starts = range(0, most, step)
    names = [f"{start + 1}–{start + step}" if step > 1 else str(start + 1) for start in starts]
    values = [[sum(each[start : start + step]) for start in starts] for each in counts]
    title, labels = _("How much longer customers sit in the taxi"), [e.label for e in entries]
    x, y = Axis(_("Extra time"), _("min")), Axis(_("Customers"), _("bookings"))
    note = _("Customers without extra time are left out.")
    if len(entries) > 4:
        return HeatMap(title, x, Axis(_("Scenario")), y, names, labels, values, note)
    return Chart(title, "bars", x, y, names, list(map(Series, labels, values)), note=note)


def discounts(entry: Entry) -> BreakEven:
    figures = entry.figures
    return by_band(figures.band_economic, figures.band_discounts, figures.band_saved_cost)
