"""The map as the data that demand.js draws, and its table. All of it is plain text."""

from bisect import bisect_right

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.insight.charts import Table
from scheduling.insight.demand.counting import class_names
from scheduling.insight.demand.demand import Demand
from scheduling.insight.demand.places import CELL, STEPS, Depot
from tinkerplan.broker.templatetags.shown import figure, km

# demand.css has as many.
SHADES = 5


def map_data(demand: Demand) -> dict[str, object]:
    cells = demand.spots.cells()
    edges = shade_edges(max(count for _south, _west, count in cells))
    return {
        "size": [steps / STEPS for steps in CELL],
        "cells": [(*cell, bisect_right(edges, cell[2]) - 1) for cell in cells],
        "legend": class_names(edges),
        "depots": [
            {"at": [depot.carrier.lat, depot.carrier.lon], "lines": _lines(depot)}
            for depot in demand.depots
        ],
        "airports": [
            {"at": [each.lat, each.lon], "code": each.code, "lines": [str(each), _bookings(count)]}
            for each in demand.airports
            if (count := int(np.sum(demand.bookings.airport == each.pk)))
        ],
        # So that one stray address does not make the map open on half the world.
        "view": np.column_stack(
            [
                np.quantile(degrees, [0.005, 0.995], method="nearest").round(1)
                for degrees in (demand.bookings.lat, demand.bookings.lon)
            ]
        ).tolist(),
    }


def shade_edges(most: int) -> list[int]:
    """Round numbers that rise by about the same factor, since towns dwarf villages."""
    steps = [step * 10**power for power in range(7) for step in (1, 2, 5)]
    steps = [step for step in steps if step <= most]
    chosen = np.linspace(0, len(steps) - 1, min(SHADES, len(steps)))
    return [steps[int(place)] for place in chosen]


def depot_table(demand: Demand) -> Table:
    total = len(demand.bookings)
    return Table(
        [_("Depot"), _("Nearest bookings"), _("Share (%)"), _("Mean distance (km)")],
        [
            [depot.carrier.name, depot.bookings, 100 * depot.bookings / total, depot.mean_km]
            for depot in demand.depots
        ],
        [0, 1, 1],
    )


def _lines(depot: Depot) -> list[str]:
    lines = [
        depot.carrier.name,
        _("Nearest depot for %(bookings)s") % {"bookings": _bookings(depot.bookings)},
    ]
    if depot.mean_km is not None:
        lines.append(_("Mean distance: %(km)s") % {"km": km(depot.mean_km)})
    return lines


def _bookings(count: int) -> str:
    return ngettext("%(count)s booking", "%(count)s bookings", count) % {"count": figure(count)}
