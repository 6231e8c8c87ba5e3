"""From written drives back to rides and drafts, so that a search can start from a plan."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from scheduling.engine.arrays import best_of_each, first_of_each, padded
from scheduling.engine.drafts import Drafts, draft
from scheduling.engine.drive_rules import ROUNDING
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive
from scheduling.engine.rides import Rides, valid_rides
from scheduling.engine.trace import TracedDrive, trace

# The bookings of a ride in the order of getting in, and then of getting out.
Order = tuple[int, ...]


def adopt(instance: Instance, rides: Rides, drives: Sequence[Drive]) -> tuple[Rides, Drafts]:
    """The table with the rides of these valid drives added, and the drives as drafts."""
    traced = trace(instance, drives)
    written = [_rides_of(drive) for drive in traced]
    by_size = defaultdict(list)
    for order, _ in (ride for chain in written for ride in chain):
        by_size[len(order)].append(order)
    added = [valid_rides(instance, *np.hsplit(np.array(orders), 2)) for orders in by_size.values()]
    rides = Rides.join([rides, *added])
    # A ride that the table had already goes by its first row, and its copy is dropped.
    windows = np.column_stack([rides.earliest, rides.latest]).round(6)
    rides = rides.take(first_of_each(rides.pickups, rides.dropoffs, windows))
    rows = defaultdict(list)
    for row, order in enumerate(np.hstack([rides.pickups, rides.dropoffs]).tolist()):
        rows[tuple(booking for booking in order if booking >= 0)].append(row)

    def best_row(order: Order, start: float) -> int:
        """Of the windows that this stop order is listed with, the cheapest that has this start."""
        return min(
            rows[order],
            key=lambda row: (
                max(rides.earliest[row] - start, start - rides.latest[row], ROUNDING / 2),
                rides.surcharge[row].min(),
            ),
        )

    chains = padded([[best_row(*ride) for ride in chain] for chain in written])
    fleets = np.array([drive.fleet for drive in traced], dtype=np.int64)
    drafts, owners = draft(instance, rides, chains, fleets)
    wanted = np.array([drive.leaves for drive in traced])[owners]
    drafts = drafts.leaving(np.clip(wanted, drafts.earliest, drafts.latest))
    return rides, drafts.take(best_of_each(owners, np.abs(drafts.leaves - wanted)))


def _rides_of(drive: TracedDrive) -> list[tuple[Order, float]]:
    rides = [[stop for stop in drive.stops if stop.ride == n] for n in range(len(drive.rides))]
    return [
        (tuple(booking for stop in stops for booking in sorted(stop.bookings)), stops[0].time)
        for stops in rides
    ]
