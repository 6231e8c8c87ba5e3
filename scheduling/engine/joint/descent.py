"""An approximate solver for the master: coordinate descent on the augmented Lagrangian.

Simplex needs a second for each round on 1,000 bookings, and its prices jump about. This needs
milliseconds, and its prices move smoothly. Neither the plan nor the bound needs them to be exact.
"""

from typing import Any

# Columns that are far from being used are looked at only once in this many sweeps.
FULL_SWEEP_EVERY = 20


def descend(
    first: Any,
    rows: Any,
    costs: Any,
    order: Any,
    shares: Any,
    prices: Any,
    missing: Any,
    stiffness: float,
    step: float,
    sweeps: int,
    mean_prices: Any,
) -> None:
    """Column n has a 1 in `rows[first[n]:first[n + 1]]`; `missing` is what each row still lacks.

    Improves `shares`, `prices` and `missing` in place. `mean_prices` gets the mean of the later
    sweeps, which is steadier.
    """
    pull = prices + stiffness * missing
    active, count = order.copy(), 0
    for sweep in range(sweeps):
        full = sweep % FULL_SWEEP_EVERY == 0
        kept = 0
        for position in range(len(order) if full else count):
            column = order[position] if full else active[position]
            reduced = costs[column]
            for entry in range(first[column], first[column + 1]):
                reduced -= pull[rows[entry]]
            if shares[column] > 0 or reduced < 0:
                size = first[column + 1] - first[column]
                change = max(-shares[column], -reduced / (stiffness * size))
                shares[column] += change
                for entry in range(first[column], first[column + 1]):
                    pull[rows[entry]] -= stiffness * change
            if full and (shares[column] > 0 or reduced < 0.2 * stiffness):
                active[kept] = column
                kept += 1
        if full:
            count = kept
        for row in range(len(pull)):
            gap = pull[row] - prices[row]
            missing[row] = gap / stiffness
            prices[row] += step * gap
            pull[row] += step * gap
            if sweep >= sweeps // 2:
                mean_prices[row] += pull[row] / (sweeps - sweeps // 2)
