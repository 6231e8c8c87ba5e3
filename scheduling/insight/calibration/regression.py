"""Least squares with no coefficient below zero, and without the rows that lie far from the rest."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from scheduling.engine.arrays import Floats

# From coefficients to each row's prediction, its derivatives and its weight.
Model = Callable[[Floats], tuple[Floats, Floats, Floats]]

OUTLIER_DEVIATIONS = 4
# A normal distribution's standard deviation, in median absolute deviations.
MAD_TO_DEVIATION = 1.4826
MOST_ROUNDS = 60


class Fit(NamedTuple):
    values: Floats
    # Infinite where the rows cannot tell the coefficients apart.
    errors: Floats
    outliers: int


def linear(columns: Floats) -> Model:
    return lambda values: (columns @ values, columns, np.ones(len(columns)))


def regress(model: Model, seen: Floats, start: Floats) -> Fit:
    """By Gauss and Newton's method. Each round judges anew which rows are outliers."""
    values, kept = start, np.ones(len(seen), dtype=bool)
    predicted, slopes, weights = model(values)
    for _round in range(MOST_ROUNDS):
        before, weighted = values, slopes.T * weights * kept
        best = _non_negative(weighted @ slopes, weighted @ (seen - predicted + slopes @ values))
        # A whole step may overshoot where the model bends.
        values = np.where(best > 0, (before + 3 * best) / 4, 0)
        predicted, slopes, weights = model(values)
        kept = _usual(seen, predicted)
        if np.allclose(values, before, rtol=0, atol=1e-6):
            break
    errors = _standard_errors(slopes, weights * kept, seen - predicted)
    return Fit(values, errors, int((~kept).sum()))


def _usual(seen: Floats, predicted: Floats) -> np.ndarray:
    # Larger values scatter more, and their roots about equally.
    misses = np.sqrt(seen) - np.sqrt(np.maximum(predicted, 0))
    distances = np.abs(misses - np.median(misses))
    # Rounded values may be mostly equal, which does not make outliers of the rest.
    deviation = max(MAD_TO_DEVIATION * np.median(distances), distances.mean() / 2, 1e-3)
    return distances <= OUTLIER_DEVIATIONS * deviation


def _non_negative(squares: Floats, products: Floats) -> Floats:
    """With four coefficients at most, every choice of those that are zero can be tried."""
    candidates = []
    for choice in product([True, False], repeat=len(products)):
        free, values = np.flatnonzero(choice), np.zeros(len(products))
        values[free] = np.linalg.lstsq(squares[np.ix_(free, free)], products[free])[0]
        if (values >= 0).all():
            candidates.append(values)
    return min(candidates, key=lambda values: values @ squares @ values - 2 * values @ products)


def _standard_errors(slopes: Floats, weights: Floats, misses: Floats) -> Floats:
    """White's, which hold though some rows scatter more than others."""
    weighted = slopes.T * weights
    squares = weighted @ slopes
    if np.linalg.matrix_rank(squares, rtol=1e-12) < len(squares):
        return np.full(len(squares), np.inf)
    return np.linalg.norm(np.linalg.solve(squares, weighted * misses), axis=1)
