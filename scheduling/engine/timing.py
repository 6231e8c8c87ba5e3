"""When the rides of one drive should start."""

from collections.abc import Sequence
from itertools import accumulate

from scheduling.engine.arrays import EPS


def best_starts(
    windows: Sequence[Sequence[float]],
    gaps: Sequence[float],
    pulls: Sequence[float],
    *,
    max_idle: float,
    max_total_idle: float,
    idle_costs: bool,
) -> list[float] | None:
    """The starts with the least cost and then the least wait, or `None` if there are none.

    `gaps` are the minutes from each start to the next if the driver does not idle. `pulls` say
    how many customers gain a minute when that ride starts a minute later (or lose, if negative).
    """
    # With the gaps taken out, what remains between two starts is the driver's idle time.
    shifts = [0.0, *accumulate(gaps)]
    low = [window[0] - shift for window, shift in zip(windows, shifts, strict=True)]
    high = [window[1] - shift for window, shift in zip(windows, shifts, strict=True)]
    for n in range(1, len(low)):
        low[n], high[n] = max(low[n], low[n - 1]), min(high[n], high[n - 1] + max_idle)
    for n in reversed(range(len(low) - 1)):
        low[n], high[n] = max(low[n], low[n + 1] - max_idle), min(high[n], high[n + 1])
    least_idle = max(0.0, low[-1] - high[0])
    if least_idle > max_total_idle + EPS or any(
        a > b + EPS for a, b in zip(low, high, strict=True)
    ):
        return None
    times = [max(earliest, high[0]) for earliest in low]
    total_idle = least_idle if idle_costs else max_total_idle
    while _shift_some(times, low, high, pulls, max_idle, total_idle):
        pass
    return [time + shift for time, shift in zip(times, shifts, strict=True)]


def _shift_some(
    times: list[float],
    low: Sequence[float],
    high: Sequence[float],
    pulls: Sequence[float],
    max_idle: float,
    total_idle: float,
) -> bool:
    """Make the most helpful joint move of neighbouring rides, if any helps.

    The limits tie each ride to its neighbours and the last to the first, so they form a ring.
    In such a system a schedule that no stretch of the ring can improve is the best.
    """
    count = len(times)
    best: tuple[float, float, list[int]] = (0, 0, [])
    for sign in (1, -1):
        room = [high[n] - t if sign > 0 else t - low[n] for n, t in enumerate(times)]
        # How far each ride can move without the next one on the ring, and the next without it.
        idles = [times[n + 1] - times[n] for n in range(count - 1)]
        spare = total_idle - (times[-1] - times[0])
        shrink = [*idles, spare]
        grow = [*(max_idle - idle for idle in idles), float("inf")]
        ahead, behind = (shrink, grow) if sign > 0 else (grow, shrink)
        for first in range(count):
            stretch: list[int] = []
            gain, step = 0.0, float("inf")
            for n in ((first + k) % count for k in range(count)):
                stretch.append(n)
                gain, step = gain + sign * pulls[n], min(step, room[n])
                if step <= EPS:
                    break
                free = step if len(stretch) == count else min(step, ahead[n], behind[first - 1])
                if free > EPS and gain > best[0]:
                    best = gain, sign * free, stretch.copy()
    for n in best[2]:
        times[n] += best[1]
    return bool(best[2])
