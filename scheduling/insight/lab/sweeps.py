"""A sweep's outcome in one measure, as lines and as a heat map. An unfinished cell is a gap."""

from itertools import product
from typing import Any

from django.utils.translation import gettext as _

from scheduling.insight.charts import Axis, Chart, HeatMap, Series, Value
from scheduling.insight.lab.comparing import Comparison
from scheduling.insight.lab.design import marked
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.measures import Measure


class Sweep:
    def __init__(self, comparison: Comparison, measure: Measure) -> None:
        (key, self.along), *others = comparison.design.axes
        self.knob, self.measure = KNOBS[key], measure
        self.others = [KNOBS[key] for key, _values in others]
        self.rows = list(product(*(values for _key, values in others)))
        self.found = {tuple(e.cell.values()): measure.of(e.figures) for e in comparison.done}
        self.live = measure.of(comparison.live.figures) if comparison.live else None
        self.x = Axis(str(self.knob.label), str(self.knob.unit))
        self.policy = comparison.study.live
        self.columns = [marked(self.knob.typed(value), self.policy) for value in self.along]

    def _values(self, row: tuple[Any, ...]) -> list[Value]:
        return [self.found.get((value, *row)) for value in self.along]

    def _name(self, row: tuple[Any, ...]) -> str:
        pairs = zip(self.others, row, strict=False)
        return " · ".join(marked(knob.named(value), self.policy) for knob, value in pairs)

    def lines(self) -> list[Chart]:
        """A chart for each method, if two other values are varied too."""
        z, charts = self.measure.axis, []
        to_scale = not self.knob.choices and None not in self.along
        for last in dict.fromkeys(row[1:] for row in self.rows):
            series = [
                Series(self._name(row[:1]) or z.name, self._values(row))
                for row in self.rows
                if row[1:] == last
            ]
            if all(value is None for each in series for value in each.values):
                continue
            if self.live is not None:
                series.append(Series(_("Live policy"), [self.live] * len(self.along), level=True))
            title = " · ".join([z.name, *(self.others[1].named(value) for value in last)])
            places = [value * self.knob.scale for value in self.along] if to_scale else []
            charts.append(Chart(title, "lines", self.x, z, self.columns, series, positions=places))
        return charts

    def heat_map(self) -> HeatMap:
        return HeatMap(
            _("%(measure)s, as a heat map") % {"measure": self.measure.axis.title},
            self.x,
            Axis(" · ".join(str(knob.label) for knob in self.others) or _("Scenario")),
            self.measure.axis,
            self.columns,
            [self._name(row) or _("Sweep") for row in self.rows],
            [self._values(row) for row in self.rows],
        )
