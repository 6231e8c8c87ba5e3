"""The final start of every ride: the least wait that cost, hours and vehicles allow."""

import numpy as np

from scheduling.engine.arrays import EPS
from scheduling.engine.assignment import Yard, spans
from scheduling.engine.drafts import Drafts, pulls
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides
from scheduling.engine.timing import best_starts

Starts = list[tuple[int, float]]


def ride_starts(instance: Instance, rides: Rides, drafts: Drafts) -> list[Starts]:
    """For each draft, its rides with their starts."""
    fleets, chains = instance.fleets, drafts.chains
    steps = rides.minutes[chains]
    steps[:, :-1] += instance.roads.legs(rides.last[chains[:, :-1]], rides.first[chains[:, 1:]])[1]
    columns = chains, steps, rides.earliest[chains], rides.latest[chains], pulls(rides, chains)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    sizes = (chains >= 0).sum(axis=1)
    last = chains[np.arange(len(chains)), sizes - 1]
    outs = fleets.out_minutes[rides.first[chains[:, 0]], drafts.fleet]
    homes = rides.minutes[last] + fleets.home_minutes[rides.last[last], drafts.fleet]
    yard, found = Yard(instance, drafts), []

    for n, (row, (fleet, leaves, returns)) in enumerate(zip(rows, spans(drafts), strict=True)):
        chain, gaps, lows, highs, pull = (column[: sizes[n]] for column in row)
        out, home = float(outs[n]), float(homes[n])
        if lows == highs:
            found.append(list(zip(chain, lows, strict=True)))
            continue
        hours = next(h for h in fleets.hours[:, :, fleet].tolist() if h[1] >= returns - 2 * EPS)
        spare = instance.max_service - sum(gaps[:-1]) - rides.minutes[last[n]]
        yard.put(fleet, leaves, returns, vehicles=-1)
        # First as if vehicles were plenty; else within the time that the draft has one.
        for opens, closes in (hours, (leaves, returns)):
            windows = [list(window) for window in zip(lows, highs, strict=True)]
            windows[0][0] = max(lows[0], min(highs[0], opens + out))
            windows[-1][1] = min(highs[-1], max(windows[-1][0], closes - home))
            starts = best_starts(
                windows,
                gaps[:-1],
                pull,
                max_idle=instance.max_driver_wait,
                max_total_idle=max(0, spare),
                idle_costs=fleets.per_minute[fleet] > 0,
            )
            if starts and yard.take(fleet, starts[0] - out, starts[-1] + home):
                break
        else:
            yard.put(fleet, leaves, returns)
        assert starts is not None
        found.append(list(zip(chain, starts, strict=True)))
    return found
