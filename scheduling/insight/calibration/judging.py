"""How well a formula does on trips that it has not seen, and the margin that it needs."""

from math import ceil

import numpy as np

from scheduling.insight.calibration.formula import Formula
from scheduling.insight.calibration.result import Score
from scheduling.insight.calibration.trips import Trips

ON_TIME_PERCENT = 95
MOST_STEPS = 25
# A fit must take this share off the error to count as better.
LEAST_GAIN = 0.01
# In minutes and in per cent: less than this is the arithmetic's own error.
PLAY = 1e-9


def score(formula: Formula, fitted_on: Trips, held_out: Trips) -> Score:
    misses = held_out.predicted(formula) - held_out.minutes
    # The larger, because a margin that is short costs flights.
    margin = max(margin_for(formula, trips) for trips in (fitted_on, held_out))
    return Score(
        error_minutes=np.abs(misses).mean(),
        error_percent=100 * (np.abs(misses) / held_out.minutes).mean(),
        bias_minutes=misses.mean(),
        on_time_percent=on_time(formula, held_out, 0),
        margin=margin,
        on_time_with_margin_percent=on_time(formula, held_out, margin),
    )


def is_better(fitted: Formula, live: Formula, held_out: Trips) -> bool:
    """By enough to matter, and by two standard errors, so not by the luck of the split."""
    new, old = (np.abs(held_out.predicted(one) - held_out.minutes) for one in (fitted, live))
    gains = old - new
    return bool(gains.mean() > max(LEAST_GAIN * old.mean(), 2 * gains.std() / len(gains) ** 0.5))


def margin_for(formula: Formula, trips: Trips) -> int:
    """The least whole percentage on travel times with which enough of these trips are on time."""
    driven = trips.minutes - trips.handled @ formula.handling
    needed = np.sort(100 * (driven / formula.travel_minutes(trips.straight) - 1))
    return max(0, ceil(needed[ceil(len(trips) * ON_TIME_PERCENT / 100) - 1] - PLAY))


def on_time(formula: Formula, trips: Trips, margin: int) -> float:
    return float(100 * (trips.minutes <= trips.predicted(formula, margin) + PLAY).mean())


def margins_to_show(*needed: int) -> list[int]:
    """Round steps to a little past the largest, and those that are needed."""
    most = max(10, ceil(1.2 * max(needed)))
    steps = (first * 10**power for power in range(9) for first in (1, 2, 5))
    step = next(step for step in steps if most <= MOST_STEPS * step)
    return sorted({*range(0, most + step, step), *needed})
