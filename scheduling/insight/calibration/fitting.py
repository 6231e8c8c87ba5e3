"""From trips to a formula. docs/reference/calibration.md gives the reasons for each estimator."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from django.utils.translation import gettext as _

from scheduling.engine.arrays import Floats
from scheduling.insight.calibration.formula import HANDLING, Formula
from scheduling.insight.calibration.regression import Fit, linear, regress
from scheduling.insight.calibration.trips import Trips, UnfitError

SPEED = ("speed_base", "speed_log")
FEWEST_STOPS = 30
# Handling counts as known with standard errors below these minutes, or a quarter of its size.
HANDLING_ERRORS = (0.2, 0.05)


@dataclass
class Fitted:
    formula: Formula
    errors: dict[str, float] = field(default_factory=dict)
    outliers: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take(self, names: tuple[str, ...], values: Floats, errors: Floats) -> None:
        # Rounded here, so that what is judged is what would be applied.
        places = [3 if name in HANDLING else 2 for name in names]
        self.formula = self.formula.with_values(names, tuple(map(round, values.tolist(), places)))
        self.errors.update(zip(names, errors.tolist(), strict=True))


def fit(trips: Trips, stops: Sequence[Sequence[float]], live: Formula) -> Fitted:
    found = Fitted(live)
    _road_factor(found, trips)
    km = trips.road_km(found.formula)
    terms = np.column_stack([np.ones(len(km)), np.log(km)])
    speed = regress(linear(terms), 60 * km / trips.minutes, np.zeros(2))
    if trips.handled.any():
        both = _by_minutes(km, terms, trips.minutes, speed.values, trips.handled)
        if _handling(found, both):
            speed = both
        else:
            kept = trips.handled @ live.handling
            speed = _by_minutes(km, terms, trips.minutes, speed.values, trips.handled[:, :0], kept)
    else:
        if not trips.metered:
            speed = _by_minutes(km, terms, trips.minutes, speed.values, trips.handled[:, :0])
        _timed_stops(found, np.array(stops))
    if not np.isfinite(speed.errors).all():
        raise UnfitError(_("The trips that agree with each other are all of one length."))
    found.take(SPEED, speed.values[:2], speed.errors[:2])
    found.outliers = speed.outliers
    _bounds(found, km)
    return found


def _road_factor(found: Fitted, trips: Trips) -> None:
    if not trips.metered:
        found.notes.append(
            _(
                "These trips have no metered km, so the road factor is kept. The speeds are "
                "fitted to go with it."
            )
        )
        return
    ratios = trips.km / trips.straight
    # The count of values below the median is binomial, which gives the median's standard error.
    step = 0.5 / np.sqrt(len(ratios))
    low, middle, high = np.quantile(ratios, [0.5 - step, 0.5, 0.5 + step])
    found.take(("road_factor",), np.array([middle]), np.array([(high - low) / 2]))


def _by_minutes(
    km: Floats,
    terms: Floats,
    minutes: Floats,
    start: Floats,
    handled: Floats,
    fixed: Floats | float = 0,
) -> Fit:
    """Minutes as travel, plus so much for each column of `handled`, plus what is `fixed`."""

    def model(values: Floats) -> tuple[Floats, Floats, Floats]:
        speed = np.maximum(terms @ values[:2], 1)
        travel = 60 * km / speed
        predicted = travel + handled @ values[2:] + fixed
        slopes = np.column_stack([-terms * (travel / speed)[:, None], handled])
        # Delays add up along the way, so their variance grows with the time.
        return predicted, slopes, 1 / predicted

    return regress(model, minutes, np.concatenate([start, np.zeros(handled.shape[1])]))


def _timed_stops(found: Fitted, stops: Floats) -> None:
    if len(stops) >= FEWEST_STOPS:
        _handling(found, regress(linear(stops[:, 1:]), stops[:, 0], np.zeros(2)))
    else:
        note = _(
            "Handling is kept. It takes %(least)d rows with stop minutes, passengers and luggage, "
            "and there are %(count)d."
        )
        found.notes.append(note % {"least": FEWEST_STOPS, "count": len(stops)})


def _handling(found: Fitted, both: Fit) -> bool:
    """Takes the last two values, if the data can tell them apart."""
    values, errors = both.values[-2:], both.errors[-2:]
    if (errors <= np.maximum(HANDLING_ERRORS, values / 4)).all():
        found.take(HANDLING, values, errors)
        return True
    if np.isfinite(errors).all():
        note = _(
            "Handling is kept: these trips leave it too uncertain, with standard errors of "
            "%(passenger).2f minutes per passenger and %(unit).2f per LU. More trips would help."
        ) % {"passenger": errors[0], "unit": errors[1]}
    else:
        note = _("Handling is kept: the parties are too alike to tell passengers from luggage.")
    found.notes.append(note)
    return False


def _bounds(found: Fitted, km: Floats) -> None:
    formula = found.formula
    if not (formula.speed_base and formula.speed_log):
        found.warnings.append(
            _(
                "The planning policy allows no base speed or speed gain below 0, so this is the "
                "best fit with one of them at 0. Check the curve against the trips."
            )
        )
    # Few trips are short enough to show a lowest speed, but it must not overrule those that are.
    slowest = formula.speed_base + formula.speed_log * np.log(np.quantile(km, 0.01))
    if slowest < formula.speed_min:
        found.formula = formula.with_values(("speed_min",), (max(round(slowest, 1), 0.1),))
        found.notes.append(_("The lowest speed is lowered to the fit's for the shortest trips."))
