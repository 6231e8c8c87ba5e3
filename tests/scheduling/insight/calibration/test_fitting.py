from random import Random

import numpy as np
import pytest

from scheduling.insight.calibration import judging
from scheduling.insight.calibration.calibrating import calibrate
from scheduling.insight.calibration.formula import HANDLING
from scheduling.insight.calibration.trips import Source, Trip, Trips, UnfitError
from tests.scheduling.insight.calibration.made_up import (
    AIRPORT,
    LIVE,
    as_file,
    fitted,
    minutes_for,
    rows,
    south,
)
from tests.shared import SHARED, needs_shared


def travel(result):
    return result.fitted.road_factor, result.fitted.speed_base, result.fitted.speed_log


def legs(count, party, noise=0.0, seed=0):
    """With half a minute for each passenger and a fifth for each LU."""
    random, source = Random(seed), Source()
    for _ in range(count):
        straight, (passengers, luggage) = 2 * 40 ** random.random(), party(random)
        minutes = minutes_for(1.28 * straight) * random.gauss(1, noise)
        minutes += 0.5 * passengers + 0.2 * luggage + random.gauss(0, 5 * noise)
        ends = *south(straight), *AIRPORT
        source.add("", Trip(*ends, minutes, passengers=passengers, luggage=luggage))
    return source


def any_party(random):
    return random.randint(1, 6), random.randint(0, 20)


def test_a_known_formula_comes_back_in_spite_of_wild_trips_and_in_any_order():
    made = rows(1000, noise=0.05)
    for row in made[::20]:
        row["minutes"] *= 5
    for row in made[1::20]:
        row["km"] *= 1.7
    result = fitted(as_file(made))
    assert travel(result) == pytest.approx((1.4, 25, 10), rel=0.04)
    assert 70 <= result.outliers <= 90
    assert (result.fit_count, result.held_out_count) == (800, 200)
    assert result.better
    assert fitted(as_file(made[::-1])) == result


def test_the_trips_held_out_are_judged_and_do_not_move_the_fit():
    made = rows()
    exact = fitted(as_file(made))
    held = {round(minutes, 1) for minutes in exact.minutes_plot.sample[0]}
    for row in made:
        row["minutes"] *= 1.25 if round(row["minutes"], 1) in held else 1
    result = fitted(as_file(made))
    assert travel(result) == travel(exact) == (1.4, 25, 10)
    score = result.fitted_score
    assert (score.margin, score.on_time_with_margin_percent) == (25, 100)
    assert score.error_percent == pytest.approx(20)
    assert score.bias_minutes == pytest.approx(-score.error_minutes)
    assert score.error_minutes == pytest.approx(sum(result.minutes_plot.sample[0]) / 24 / 5, 0.01)


def test_the_margin_is_the_least_that_will_do_and_pads_no_handling():
    formula = LIVE.with_values(("speed_base", "speed_log", *HANDLING), (25, 10, 3, 0))
    late = [1 + (percent - 0.5) / 100 for percent in range(1, 101)]
    ends, minutes = (*south(20), *AIRPORT), minutes_for(20 * 1.28)
    trips = Trips.of([Trip(*ends, minutes * factor + 6, passengers=2) for factor in late])
    assert judging.margin_for(formula, trips) == 95
    assert [judging.on_time(formula, trips, margin) for margin in (0, 94, 95)] == [0, 94, 95]
    assert judging.margin_for(formula.with_values(("road_factor",), (5,)), trips) == 0


def test_handling_within_the_times_comes_back_with_honest_standard_errors():
    truth = {"speed_base": 25, "speed_log": 10} | dict(zip(HANDLING, (0.5, 0.2), strict=True))
    misses = []
    for seed in range(8):
        result = calibrate(legs(600, any_party, 0.1, seed), LIVE, [])
        assert result.standard_errors.keys() == truth.keys()
        assert result.fitted.road_factor == LIVE.road_factor
        errors = result.standard_errors
        misses += [(getattr(result.fitted, name) - truth[name]) / errors[name] for name in truth]
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.5


def test_handling_that_cannot_be_told_apart_is_kept_and_taken_off_the_times():
    live = LIVE.with_values(HANDLING, (0.5, 0.2))
    result = calibrate(legs(150, lambda random: (n := random.randint(1, 4), 4 * n)), live, [])
    assert not result.handling_fitted
    assert "too alike" in result.notes[1]
    assert (*travel(result), *result.fitted.handling) == (1.28, 25, 10, 0.5, 0.2)

    result = calibrate(legs(120, any_party, noise=0.3), LIVE, [])
    assert not result.handling_fitted
    assert "too uncertain" in result.notes[1]


def test_timed_stops_give_handling_that_is_never_negative():
    def stop(number):
        passengers, luggage = 1 + number % 4, number % 7
        minutes = "" if number % 3 == 0 else passengers - 0.01 * luggage
        return {"stop_minutes": minutes, "passengers": passengers, "luggage": luggage}

    result = fitted(as_file([row | stop(number) for number, row in enumerate(rows())]))
    assert result.fitted.handling.tolist() == [pytest.approx(0.99, abs=0.01), 0]
    assert travel(result) == (1.4, 25, 10)


def test_without_km_and_at_the_edge_of_the_policy():
    result = fitted(as_file([row | {"km": ""} for row in rows(factor=1.28, base=8, gain=2)]))
    assert (*travel(result), result.distance_plot) == (1.28, 8, 2, None)
    # The live lowest speed of 20 would have overruled the whole curve.
    assert result.fitted_score.error_percent < 1

    result = fitted(as_file(rows(base=80, gain=-5)))
    assert result.fitted.speed_log == 0
    assert "one of them at 0" in result.warnings[0]


def test_trips_that_give_no_fit():
    for made, said in [
        (rows(99), "at least 100 usable trips, and there are 99"),
        (rows(span=(30, 50)), "too narrow"),
        (rows() + rows(121, factor=0.87), "Most rows .* less than as the crow flies: 121"),
    ]:
        with pytest.raises(UnfitError, match=said):
            fitted(as_file(made))
    assert "a tenth" in fitted(as_file(rows() + rows(20, factor=0.87))).warnings[0]


@needs_shared
def test_new_york():
    result = fitted((SHARED / "data" / "nyc_airport_trips.csv.gz").read_bytes())
    assert travel(result) == pytest.approx((1.5, 14.6, 5.9), rel=0.02)
    assert (result.count, len(result.speed_plot.sample[0])) == (27_945, 2000)
    assert result.fitted_score.on_time_with_margin_percent == pytest.approx(95, abs=1)
    assert result.airport_km > 5000
