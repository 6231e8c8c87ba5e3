"""Scenarios against measures, as written on a page, with each difference from the live policy."""

from collections.abc import Sequence
from typing import NamedTuple

from scheduling.insight.lab.comparing import Comparison, Entry
from scheduling.insight.lab.measures import GROUPS, MEASURES, Measure
from tinkerplan.broker.templatetags.shown import figure

HEADLINES = [
    MEASURES[key]
    for key in ("saved_percent", "net", "outlay", "affected", "mean_extra", "most_extra")
]
# With more, scenarios are rows.
MOST_COLUMNS = 5


class Cell(NamedTuple):
    value: str
    change: str


class Line(NamedTuple):
    entry: Entry
    warning: str
    on_frontier: bool
    cells: list[Cell]


class Grid(NamedTuple):
    title: str
    measures: Sequence[Measure]
    lines: list[Line]

    def by_measure(self) -> list[tuple[Measure, list[Cell]]]:
        return [(m, [line.cells[n] for line in self.lines]) for n, m in enumerate(self.measures)]


def change(comparison: Comparison, entry: Entry, measure: Measure) -> float | None:
    live = comparison.live
    if not live or entry is live or (measure.is_total and comparison.difference(entry)):
        return None
    own, base = measure.of(entry.figures), measure.of(live.figures)
    if own is None or base is None:
        return None
    # Rounded last, so that what a scenario saves more, it costs less.
    return round(own - base, measure.places)


def _cell(comparison: Comparison, entry: Entry, measure: Measure) -> Cell:
    value, places = measure.of(entry.figures), measure.places
    if value is None:
        return Cell("–", "")
    more = change(comparison, entry, measure)
    signed = "+" * (more > 0) + figure(more, places) if more else ""
    return Cell(figure(value, places), signed)


def grid(
    comparison: Comparison, entries: Sequence[Entry], measures: Sequence[Measure], title: str = ""
) -> Grid:
    frontier = {point.entry for point in comparison.frontier}
    lines = [
        Line(
            entry,
            comparison.difference(entry),
            entry in frontier,
            [_cell(comparison, entry, measure) for measure in measures],
        )
        for entry in entries
    ]
    return Grid(title, measures, lines)


def all_grids(comparison: Comparison, entries: Sequence[Entry]) -> list[Grid]:
    return [grid(comparison, entries, measures, str(title)) for title, measures in GROUPS]
