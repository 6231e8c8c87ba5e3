"""A result's charts."""

import numpy as np
from django.utils.translation import gettext as _

from scheduling.insight.calibration.judging import ON_TIME_PERCENT
from scheduling.insight.calibration.result import Plot, Result
from scheduling.insight.charts import Axis, Points, Scatter, Table
from tinkerplan.wording.formats import figure

LIVE, FITTED = "error", "accent"


def charts_of(result: Result) -> list[Scatter]:
    distances = [_distances(result, result.distance_plot)] if result.distance_plot else []
    return [*distances, _speeds(result), _minutes(result), _margins(result)]


def _distances(result: Result, plot: Plot) -> Scatter:
    straight, km = plot.sample
    ends = [0, max(straight)]
    live, fitted = ([end * f.road_factor for end in ends] for f in (result.live, result.fitted))
    x = Axis(_("As the crow flies"), _("km"), 1)
    return Scatter(
        _("Road distance"),
        x,
        Axis(_("By road"), _("km"), 1),
        [_cloud(straight, km), *_lines(ends, live, fitted)],
        _means(plot, x.title, _("km")),
        _sampled(plot),
    )


def _speeds(result: Result) -> Scatter:
    plot = result.speed_plot
    km, speeds = plot.sample
    along = np.geomspace(1, max(km, default=1), 60).round(2)
    live, fitted = (one.speed(along).round(1).tolist() for one in (result.live, result.fitted))
    x = Axis(_("By road") if result.distance_plot else _("By road, estimated"), _("km"), 1)
    return Scatter(
        _("Speed"),
        x,
        Axis(_("Speed"), _("km/h"), 1),
        [_cloud(km, speeds), *_lines(along.tolist(), live, fitted)],
        _means(plot, x.title, _("km/h")),
        _sampled(plot),
    )


def _minutes(result: Result) -> Scatter:
    plot = result.minutes_plot
    actual, live, fitted = plot.sample
    ends = [0, max(*live, *fitted)]
    note = _("Only trips held out of the fit. A trip above the line took longer than predicted.")
    return Scatter(
        _("Actual against predicted minutes"),
        Axis(_("Predicted"), _("min"), 1),
        Axis(_("Actual"), _("min"), 1),
        [
            Points(_("Live"), live, actual, look="cloud", tone=LIVE),
            Points(_("Fitted"), fitted, actual, look="cloud", tone=FITTED),
            Points(_("As predicted"), ends, ends, look="line", tone="ink"),
        ],
        _means(plot, _("By the fit (min)"), _("min")),
        f"{note} {_sampled(plot)}",
    )


def _margins(result: Result) -> Scatter:
    margins, live, fitted = map(list, zip(*result.on_time, strict=True))
    x, ends = Axis(_("Safety margin"), "%"), [0, margins[-1]]
    aim = _("%d%% on time") % ON_TIME_PERCENT
    return Scatter(
        _("On time, by safety margin"),
        x,
        Axis(_("On time"), "%", 1),
        [
            *_lines(margins, live, fitted),
            Points(aim, ends, [ON_TIME_PERCENT] * 2, look="line", tone="muted"),
        ],
        Table(
            [x.title, _("Live (%)"), _("Fitted (%)")],
            [[str(margin), *shares] for margin, *shares in result.on_time],
            [1, 1],
        ),
        _("The share of the trips held out that took no longer than predicted with the margin."),
    )


def _cloud(x: list[float], y: list[float]) -> Points:
    return Points(_("Trips"), x, y, look="cloud", tone="muted")


def _lines(x: list[float], live: list[float], fitted: list[float]) -> list[Points]:
    return [
        Points(_("Live"), x, live, look="line", tone=LIVE),
        Points(_("Fitted"), x, fitted, look="line", tone=FITTED),
    ]


def _means(plot: Plot, band: str, unit: str) -> Table:
    titles = [Axis(name, unit).title for name in (_("Actual"), _("Live"), _("Fitted"))]
    rows: list[list[str | float]] = [[name, *means] for name, means in plot.bands]
    return Table([band, _("Trips"), *titles], rows, [0, 1, 1, 1])


def _sampled(plot: Plot) -> str:
    shown, count = len(plot.sample[0]), round(sum(means[0] for _name, means in plot.bands))
    counts = {"shown": figure(shown), "count": figure(count)}
    if shown == count:
        return _("The table averages these %(count)s trips.") % counts
    return _("The picture has %(shown)s of %(count)s trips, and the table averages all.") % counts
