"""The numbers behind the scatters. Trips come shuffled, so the first are a fair sample."""

from collections.abc import Sequence

import numpy as np

from scheduling.engine.arrays import Floats
from scheduling.insight.calibration.formula import Formula
from scheduling.insight.calibration.result import Plot
from scheduling.insight.calibration.trips import FASTEST_KMH, Trips

MOST_POINTS = 2000
KM_EDGES = (0, 5, 10, 15, 20, 30, 50, 75, 100, 150)
MINUTE_EDGES = (0, 10, 20, 30, 45, 60, 90, 120, 180)


def distance_plot(trips: Trips, live: Formula, fitted: Formula) -> Plot | None:
    if not trips.metered:
        return None
    means = [trips.km, trips.straight * live.road_factor, trips.straight * fitted.road_factor]
    return _plot([trips.straight, trips.km], trips.straight, KM_EDGES, means)


def speed_plot(trips: Trips, live: Formula, fitted: Formula) -> Plot:
    km, driven = trips.road_km(fitted), trips.minutes - trips.handled @ fitted.handling
    # A quick stop leaves a short leg too little time, once the usual handling is taken off.
    shown = 60 * km <= 2 * FASTEST_KMH * driven
    km, speed = km[shown], 60 * km[shown] / driven[shown]
    return _plot([km, speed], km, KM_EDGES, [speed, live.speed(km), fitted.speed(km)])


def minutes_plot(held_out: Trips, live: Formula, fitted: Formula) -> Plot:
    columns = [held_out.minutes, held_out.predicted(live), held_out.predicted(fitted)]
    # Bands of actual minutes would make even a true formula look slow on the quick trips.
    return _plot(columns, columns[2], MINUTE_EDGES, columns)


def _plot(drawn: list[Floats], by: Floats, edges: Sequence[int], means: list[Floats]) -> Plot:
    band_of = np.searchsorted(edges, by, side="right") - 1
    bands = []
    for band in np.unique(band_of).tolist():
        inside = band_of == band
        name = f"{edges[band]}–{edges[band + 1]}" if band + 1 < len(edges) else f"{edges[band]}+"
        bands.append((name, [inside.sum(), *(column[inside].mean() for column in means)]))
    # Each column after the first is a series.
    most = MOST_POINTS // (len(drawn) - 1)
    return Plot(sample=[column[:most].round(1).tolist() for column in drawn], bands=bands)
