"""A study's scenarios, named, and set against its live policy. Only finished ones have figures."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from scheduling.insight.lab.baseline import Rebased, rebased
from scheduling.insight.lab.design import Given, design_of, in_words, marked
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.measures import MEASURES
from scheduling.insight.studies.models import Scenario, Status, Study

LONGEST_LABEL = 48


@dataclass(eq=False)
class Entry:
    row: Scenario
    name: str
    # Its place in a sweep.
    cell: Given
    # The one whose solo trips its savings are set against, if not its own.
    baseline: "Entry | None" = None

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

    @cached_property
    def figures(self) -> Rebased:
        assert self.is_done
        return rebased(self.row.figures, (self.baseline or self).row.figures)

    @property
    def demand(self) -> tuple[float, int]:
        """Equal for scenarios with the same bookings."""
        changes = self.row.changes
        return changes.demand, 0 if changes.demand == 1 else changes.seed

    @property
    def has_other_carriers(self) -> bool:
        return bool(self.row.changes.dropped_carriers or self.row.changes.added_depots)

    def carries_as(self, other: "Entry") -> bool:
        """Whether both carry the same bookings, as far as their figures tell."""
        own, theirs = self.row.figures, other.row.figures
        if (self.demand, own.unplanned) != (other.demand, theirs.unplanned):
            return False
        if not own.unplanned or self.has_other_carriers or other.has_other_carriers:
            return True
        return abs(own.solo_km - theirs.solo_km) < 0.01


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
        # Sets that carry the same bookings. The first of each is its baseline.
        self.alike: list[list[Entry]] = []
        for entry in sorted(self.done, key=lambda entry: entry.has_other_carriers):
            if found := next((each for each in self.alike if entry.carries_as(each[0])), None):
                entry.baseline = found[0]
                found.append(entry)
            else:
                self.alike.append([entry])

    def _entry(self, row: Scenario) -> Entry:
        cell = {key: row.given[key] for key, _values in self.design.axes if key in row.given}
        words = [KNOBS[key].named(value) for key, value in cell.items()] or in_words(row.given)
        words = [marked(each, self.study.live) for each in words]
        return Entry(row, row.name or " · ".join(words) or _("Live policy"), cell)

    def difference(self, entry: Entry) -> str:
        """Why its totals cannot be compared with the live policy's, if they cannot."""
        if not (self.live and entry.is_done):
            return ""
        if entry.demand != self.live.demand:
            return _("Other demand")
        if not entry.carries_as(self.live):
            return _("%(count)d unplanned") % {"count": entry.figures.unplanned}
        return ""

    @cached_property
    def points(self) -> list[Point]:
        """The largest set of scenarios that carry the same bookings. Net of discounts."""
        largest: list[Entry] = max(self.alike, key=len, default=[])
        entries = sorted(largest, key=lambda entry: entry.row.number)
        return [
            Point(e, round(e.figures.customer_minutes), MEASURES["net"].of(e.figures) or 0)
            for e in entries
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
