"""The disjoint pairs of greatest total weight, exactly, with python-mip and CBC.

The linear program starts from each item's best few pairs and takes in others while they can
improve it. Most of its answer is whole already. Each linked group that is not gets limits on
its odd sets, and an integer program for whatever those leave open.
"""

from collections import defaultdict
from collections.abc import Sequence

import mip
import numpy as np

from scheduling.engine.arrays import Floats, Ints, best_of_each
from scheduling.engine.silence import silenced

TOLERANCE = 1e-6
FIRST_PAIRS_EACH = 5
NEW_PAIRS_EACH = 3
# Small enough to decide ties only.
WEIGHT_OF_BOTHER = 1e-5


def best_pairs(pairs: Ints, saving: Floats, bother: Floats) -> Ints:
    """Indices of the rows of `pairs` that save the most; among equals, that bother the least."""
    if not len(pairs):
        return np.empty(0, dtype=np.int64)
    weights = saving - WEIGHT_OF_BOTHER * bother
    with silenced():
        whole = _Packing(pairs, weights)
        shares, _ = whole.relax()
        group = _linked(whole.pairs)
        undecided = np.unique(group[_fractional(shares)])
        chosen = [np.flatnonzero((shares > 0.5) & ~np.isin(group, undecided))]
        for label in undecided:
            rows = np.flatnonzero(group == label)
            chosen.append(rows[_Packing(pairs[rows], weights[rows]).settle()])
    return np.sort(np.concatenate(chosen))


class _Packing:
    def __init__(self, pairs: Ints, weights: Floats) -> None:
        self.pairs = np.unique(pairs, return_inverse=True)[1].reshape(pairs.shape)
        self.weights = weights
        # The pairs in the model so far.
        self.rows = self._best_each(np.arange(len(pairs)), weights, FIRST_PAIRS_EACH)
        # For a set of 2k + 1 items: the pairs inside it, and k.
        self.odd_sets: list[tuple[Ints, int]] = []

    def relax(self) -> tuple[Floats, Floats]:
        """Each pair's share in the linear optimum, and what forcing it in would lose at least."""
        while True:
            shares, limits = self._solve(mip.CONTINUOUS)
            prices = np.zeros(self.pairs.max() + 1)
            items = np.unique(self.pairs[self.rows])
            prices[items] = [-limit.pi for limit in limits[: len(items)]]
            loss = prices[self.pairs].sum(axis=1) - self.weights
            for (inside, _), limit in zip(self.odd_sets, limits[len(items) :], strict=True):
                loss[inside] -= limit.pi
            better = np.setdiff1d(np.flatnonzero(loss < -TOLERANCE), self.rows)
            if not len(better):
                return shares, loss
            self.rows = np.union1d(self.rows, self._best_each(better, -loss, NEW_PAIRS_EACH))

    def settle(self) -> Ints:
        """The rows of the integer optimum."""
        shares, loss = self.relax()
        while self._limit_odd_sets(shares):
            shares, loss = self.relax()
        bound = self.weights @ shares
        while _fractional(shares).any():
            shares, _ = self._solve(mip.BINARY)
            # A pair that loses more than the gap to the bound cannot be in a better answer.
            missing = np.setdiff1d(np.flatnonzero(loss < bound - self.weights @ shares), self.rows)
            if len(missing):
                self.rows = np.union1d(self.rows, missing)
                shares, _ = self._solve(mip.BINARY)
        return np.flatnonzero(shares > 0.5)

    def _limit_odd_sets(self, shares: Floats) -> bool:
        """Limit each linked set of fractional pairs that holds more than whole pairs could."""
        known = len(self.odd_sets)
        split = self.pairs[_fractional(shares)]
        group = _linked(split) if len(split) else split
        for label in np.unique(group):
            items = np.unique(split[group == label])
            inside = np.flatnonzero(np.isin(self.pairs, items).all(axis=1))
            if shares[inside].sum() > len(items) // 2 + 0.01:
                self.odd_sets.append((inside, len(items) // 2))
        return len(self.odd_sets) > known

    def _best_each(self, rows: Ints, merit: Floats, most: int) -> Ints:
        best = [best_of_each(side, -merit[rows], most=most) for side in self.pairs[rows].T]
        return rows[np.union1d(*best)]

    def _solve(self, kind: str) -> tuple[Floats, list[mip.Constr]]:
        model = mip.Model(solver_name=mip.CBC)
        model.verbose, model.threads = 0, 1
        model.max_mip_gap, model.max_mip_gap_abs = 0, TOLERANCE
        variables = {
            row: model.add_var(obj=-weight, var_type=kind)
            for row, weight in zip(
                self.rows.tolist(), self.weights[self.rows].tolist(), strict=True
            )
        }
        uses = defaultdict(list)
        for row, (one, other) in zip(variables, self.pairs[self.rows].tolist(), strict=True):
            uses[one].append(row)
            uses[other].append(row)

        def at_most(rows: Sequence[int], most: int) -> mip.Constr:
            used = [variables[row] for row in rows if row in variables]
            return model.add_constr(mip.LinExpr(used, [1] * len(used), -most, mip.LESS_OR_EQUAL))

        limits = [at_most(uses[item], 1) for item in sorted(uses)]
        limits += [at_most(inside.tolist(), most) for inside, most in self.odd_sets]
        status = model.optimize()
        if status != mip.OptimizationStatus.OPTIMAL:
            raise RuntimeError(f"CBC ended with the status {status.name}")
        shares = np.zeros(len(self.pairs))
        shares[self.rows] = [variable.x for variable in variables.values()]
        return shares, limits


def _fractional(shares: Floats) -> np.ndarray:
    return np.abs(shares - shares.round()) > 1e-4


def _linked(pairs: Ints) -> Ints:
    """A label for each pair, equal for pairs that are linked through shared items."""
    label = np.arange(pairs.max() + 1)
    while not np.array_equal(*(ends := label[pairs].T)):
        np.minimum.at(label, ends.max(axis=0), ends.min(axis=0))
        while not np.array_equal(label, label[label]):
            label = label[label]
    return label[pairs[:, 0]]
