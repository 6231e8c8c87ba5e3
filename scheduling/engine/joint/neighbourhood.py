"""Which drives to take apart and plan again together."""

import numpy as np

from scheduling.engine.arrays import Bools, Floats
from scheduling.engine.drafts import Drafts
from scheduling.engine.joint.master import Master


def pick(
    root: Master, plan: Drafts, regret: Floats, size: int, random: np.random.Generator
) -> tuple[Bools, Bools]:
    """Drives of the plan with about `size` bookings, and those bookings.

    It starts from a drive that the prices call dear, or an unplanned booking, and adds the drives
    that the linear program would rather mix with the ones so far.
    """
    rides, count = root.rides, len(root.instance)
    rows, bookings = plan.served(rides)
    # An unplanned booking counts as a drive of its own.
    unplanned = np.setdiff1d(np.flatnonzero(root.open), bookings)
    drive_of = np.full(count, -1)
    drive_of[bookings], drive_of[unplanned] = rows, len(plan) + np.arange(len(unplanned))
    sizes = np.bincount(drive_of[drive_of >= 0])
    regret = np.maximum(regret, 0) + 1e-9
    regret = np.append(regret, np.full(len(unplanned), regret.max(initial=1)))

    columns, served = root.drafts.served(rides)
    wish = root.shares + 0.02 * np.exp(-np.maximum(root.reduced, 0) / regret.mean())
    drives, wish = drive_of[served], wish * random.exponential(size=len(wish))
    times = np.append(plan.leaves + plan.minutes / 2, root.instance.airport_time[unplanned])
    first = random.choice(len(sizes), p=regret / regret.sum())
    # Nearness in time decides where the linear program has no wish, and finds scarce vehicles.
    near = 1e-3 * random.random(len(sizes)) / (1 + np.abs(times - times[first]) / 60)
    taken = np.arange(len(sizes)) == first
    while sizes @ taken < size and not taken.all():
        inside = np.bincount(columns, taken[drives], len(wish)) / np.bincount(columns)
        pull = np.bincount(drives, (wish * inside)[columns], len(sizes)) + near
        for drive in np.argsort(np.where(taken, 1, -pull))[: 1 + taken.sum() // 8]:
            taken[drive] = True
    return taken[: len(plan)], np.append(taken, False)[drive_of]
