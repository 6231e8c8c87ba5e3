"""From a source of trips to a result. It stores nothing."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from bookings.models import Airport
from scheduling.insight.calibration import judging, plots
from scheduling.insight.calibration.fitting import fit
from scheduling.insight.calibration.formula import Formula, crow_flies
from scheduling.insight.calibration.result import LeftOut, Result
from scheduling.insight.calibration.trips import Source, Trips, UnfitError, too_short
from scheduling.plans.models import Policy

SEED = 1
FEWEST_TRIPS = 100
# One in so many is held out.
HELD_OUT = 5
# The longest twentieth must be this many times as long as the shortest.
LEAST_RANGE = 2
PLACES_SAMPLED = 200


def calibrate_live(source: Source) -> Result:
    live = Formula.of(Policy.objects.first() or Policy())
    return calibrate(source, live, list(Airport.objects.values_list("lat", "lon")))


def calibrate(source: Source, live: Formula, airports: Sequence[tuple[float, float]]) -> Result:
    trips, left_out = source.screened()
    warnings = _check(trips, left_out, of_file=not trips.handled.any())
    # Sorted first, so that the order of the rows does not change the result.
    order = np.lexsort([*trips.handled.T, trips.km, trips.minutes, *trips.ends.T])
    trips = trips[np.random.default_rng(SEED).permutation(order)]
    held_out, fitted_on = trips[: len(trips) // HELD_OUT], trips[len(trips) // HELD_OUT :]
    found = fit(fitted_on, source.stops, live)
    fitted = found.formula
    live_score, fitted_score = (judging.score(one, fitted_on, held_out) for one in (live, fitted))
    return Result(
        live=live,
        fitted=fitted,
        standard_errors=found.errors,
        fit_count=len(fitted_on),
        held_out_count=len(held_out),
        outliers=found.outliers,
        left_out=left_out,
        live_score=live_score,
        fitted_score=fitted_score,
        better=judging.is_better(fitted, live, held_out),
        on_time=[
            (m, judging.on_time(live, held_out, m), judging.on_time(fitted, held_out, m))
            for m in judging.margins_to_show(live_score.margin, fitted_score.margin)
        ],
        distance_plot=plots.distance_plot(trips, live, fitted),
        speed_plot=plots.speed_plot(trips, live, fitted),
        minutes_plot=plots.minutes_plot(held_out, live, fitted),
        airport_km=_airport_km(trips[:PLACES_SAMPLED], airports),
        handling_within=trips.handled.any(),
        notes=[*found.notes, *source.notes],
        warnings=[*warnings, *found.warnings],
    )


def _check(trips: Trips, left_out: list[LeftOut], *, of_file: bool) -> list[str]:
    """Raises UnfitError, or returns warnings."""
    why = " ".join(f"{one.reason}: {one.count:,} ({', '.join(one.examples)})." for one in left_out)
    why = why and _("Left out: %s") % why
    if len(trips) < FEWEST_TRIPS:
        message = _("A fit takes at least %(least)d usable trips, and there are %(count)d.")
        raise UnfitError(f"{message % {'least': FEWEST_TRIPS, 'count': len(trips)}} {why}".strip())
    # Drivers often forget a tap, but a file with many bad rows is likely to be misread.
    bad = sum(one.count for one in left_out if one.reason != too_short()) if of_file else 0
    if bad > len(trips):
        message = _("Most rows cannot be used. Check the columns' names and units.")
        raise UnfitError(f"{message} {why}")
    short, long = np.quantile(trips.straight, [0.05, 0.95])
    if long < LEAST_RANGE * short:
        raise UnfitError(
            _(
                "Nine in ten trips are between %(short).1f and %(long).1f km as the crow flies. "
                "That is too narrow a range to show how speed rises with distance: the long ones "
                "must be at least twice the short ones."
            )
            % {"short": short, "long": long}
        )
    if 10 * bad > bad + len(trips):
        return [_("Over a tenth of the rows were left out, so the rest may be one-sided.")]
    return []


def _airport_km(trips: Trips, airports: Sequence[tuple[float, float]]) -> float | None:
    if not airports:
        return None
    places = trips.ends.reshape(-1, 2)
    pairs = np.hstack([places.repeat(len(airports), axis=0), np.tile(airports, (len(places), 1))])
    return round(np.median(crow_flies(pairs).reshape(len(trips), -1).min(axis=1)))
