"""A study's scenarios, named, and set against its live policy. Only finished ones have figures."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from scheduling.insight.lab.design import Given, design_of, in_words
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.scenario.figures import Figures
from scheduling.insight.studies.models import Scenario, Status, Study

LONGEST_LABEL = 48


@dataclass(eq=False)
class Entry:
    row: Scenario
    name: str
    # Its place in a sweep.
    cell: Given

    @property
    def title(self) -> str:
        return f"{self.row.number}. {self.name}"

    @property
    def label(self) -> str:
        """For a chart. The number keeps it apart from others with its name."""
        return Truncator(self.title).chars(LONGEST_LABEL)

    @property
    def url(self) -> str:
        return reverse("insight:lab_scenario", args=[self.row.study_id, self.row.number])

    @property
    def is_done(self) -> bool:
        return self.row.status == Status.DONE

    @property
    def figures(self) -> Figures:
        assert self.is_done
        return self.row.figures

    @property
    def demand(self) -> tuple[float, int]:
        """Equal for scenarios with the same bookings."""
        changes = self.row.changes
        return changes.demand, 0 if changes.demand == 1 else changes.seed

    @property
    def has_other_carriers(self) -> bool:
        return bool(self.row.changes.dropped_carriers or self.row.changes.added_depots)


class Point(NamedTuple):
    entry: Entry
    minutes: float
    saving: float


class Comparison:
    def __init__(self, study: Study) -> None:
        """The study's scenarios should be prefetched."""
        self.study, self.design = study, design_of(study)
        self.entries = [self._entry(row) for row in study.scenarios.all()]
        self.done = [entry for entry in self.entries if entry.is_done]
        self.unfinished = [entry for entry in self.entries if not entry.is_done]
        self.live = next((entry for entry in self.done if not entry.row.given), None)

    def _entry(self, row: Scenario) -> Entry:
        cell = {key: row.given[key] for key, _values in self.design.axes if key in row.given}
        words = [KNOBS[key].named(value) for key, value in cell.items()] or in_words(row.given)
        return Entry(row, row.name or " · ".join(words) or _("Live policy"), cell)

    def difference(self, entry: Entry) -> str:
        """Why its totals cannot be compared with the live policy's, if they cannot."""
        if not (self.live and entry.is_done):
            return ""
        if entry.demand != self.live.demand:
            return _("Other demand")
        if entry.figures.unplanned != self.live.figures.unplanned:
            return _("%(count)d unplanned") % {"count": entry.figures.unplanned}
        return ""

    @cached_property
    def points(self) -> list[Point]:
        """The largest set of scenarios that carry the same bookings.

        A carrier more or less changes the solo cost too, so all are set against that of the first.
        """
        alike = defaultdict(list)
        for entry in self.done:
            alike[entry.demand, entry.figures.unplanned].append(entry)
        entries = max(alike.values(), key=len, default=[])
        return [
            Point(
                entry,
                round(entry.figures.customer_minutes),
                round(entries[0].figures.solo_cost - entry.figures.cost),
            )
            for entry in entries
        ]

    @cached_property
    def frontier(self) -> list[Point]:
        """Those that no other beats on one count without losing on the other. By minutes."""
        if len(self.points) < 2:
            return []
        best: list[Point] = []
        for point in sorted(self.points, key=lambda point: (point.minutes, -point.saving)):
            if not best or point.saving > best[-1].saving or point[1:] == best[-1][1:]:
                best.append(point)
        return best
