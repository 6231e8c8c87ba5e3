"""The drives that dives have leaned towards. A mix of several dives often beats each of them."""

import numpy as np

from scheduling.engine.arrays import Bools
from scheduling.engine.drafts import Drafts
from scheduling.engine.instance import Instance
from scheduling.engine.joint.master import Master
from scheduling.engine.rides import Rides
from scheduling.engine.selection import select

LEAST_SHARE = 0.1
# Past this many drafts for each booking, the ones not seen for longest are forgotten.
DRAFTS_EACH = 12
MOST_NODES = 30


class Pool:
    def __init__(self, instance: Instance, rides: Rides) -> None:
        self.instance, self.rides = instance, rides
        self._seen: list[Drafts] = []

    def note(self, master: Master) -> None:
        self._seen.append(master.drafts.take(master.shares > LEAST_SHARE))

    def best_mix(self, known: Drafts, open_: Bools) -> Drafts:
        """The known plan with the best drafts of the pool for its open bookings."""
        drafts = Drafts.join([known, *reversed(self._seen)]).distinct()
        drafts = drafts.take(np.arange(min(len(drafts), DRAFTS_EACH * len(self.instance))))
        self._seen = [drafts]
        inside = drafts.take(drafts.within(self.rides, open_))
        return select(self.instance, self.rides, inside, known, nodes=MOST_NODES).drafts
