"""A chart as plain data. Its picture and its table are both made from that, so they agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from django.utils.translation import gettext

Value = float | None


@dataclass(frozen=True)
class Axis:
    name: str
    # Empty only for an axis of names or dates.
    unit: str = ""
    places: int = 0

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else str(self.name)


class Table(NamedTuple):
    header: Sequence[str]
    # Each row starts with its name.
    rows: Sequence[Sequence[str | Value]]
    # The decimals of each column after the first.
    places: Sequence[int]


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[Value]
    # combination, matching, success, warning, error or muted. Otherwise the next colour.
    tone: str = ""
    # Among lines, one to compare the others with: grey and dashed.
    level: bool = False


@dataclass(frozen=True)
class Chart:
    """A value for each category and series. `rows` are bars lying down, for long names."""

    title: str
    kind: Literal["bars", "rows", "lines"]
    x: Axis
    y: Axis
    categories: Sequence[str]
    series: Sequence[Series]
    stacked: bool = False
    note: str = ""
    # Where each category lies, for lines over numbers that are unevenly spaced.
    positions: Sequence[float] = ()

    def table(self) -> Table:
        columns = [(series.name, series.values) for series in self.series]
        if self.stacked and len(columns) > 1:
            parts = zip(*(values for _, values in columns), strict=True)
            columns.append((gettext("Total"), [sum(filter(None, part)) for part in parts]))
        return Table(
            [self.x.title, *(Axis(name, self.y.unit).title for name, _ in columns)],
            list(zip(self.categories, *(values for _, values in columns), strict=True)),
            [self.y.places] * len(columns),
        )


@dataclass(frozen=True)
class HeatMap:
    title: str
    x: Axis
    y: Axis
    z: Axis
    columns: Sequence[str]
    rows: Sequence[str]
    # By row, then by column.
    values: Sequence[Sequence[Value]]
    note: str = ""
    kind: Literal["heat"] = "heat"

    def table(self) -> Table:
        return Table(
            [f"{self.y.title} \\ {self.x.title}", *self.columns],
            [[name, *values] for name, values in zip(self.rows, self.values, strict=True)],
            [self.z.places] * len(self.columns),
        )


@dataclass(frozen=True)
class Points:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    # A name for each point. Only named points are in the table.
    labels: Sequence[str] = ()
    # A `cloud` is many faint dots, and a `ring` goes round a point of another series.
    look: Literal["dots", "cloud", "line", "joined", "ring"] = "dots"
    tone: str = ""
    # A short text beside each point. One that would cover another is left out.
    marks: Sequence[str] = ()


@dataclass(frozen=True)
class Scatter:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Points]
    # In place of the named points, where there are too many to list.
    summary: Table | None = None
    note: str = ""
    kind: Literal["scatter"] = "scatter"

    def table(self) -> Table:
        return self.summary or Table(
            [gettext("Name"), self.x.title, self.y.title],
            [
                row
                for points in self.series
                if points.labels
                for row in zip(points.labels, points.x, points.y, strict=True)
            ],
            [self.x.places, self.y.places],
        )


AnyChart = Chart | HeatMap | Scatter
