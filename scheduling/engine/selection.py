"""Choosing among drafts so that no booking is served twice and no fleet runs short (HiGHS)."""

from collections.abc import Sequence

import highspy
import numpy as np

from scheduling.engine.arrays import EPS, Floats, Ints
from scheduling.engine.drafts import Draft
from scheduling.engine.instance import Instance
from scheduling.engine.occupancy import Occupancy
from scheduling.engine.rides import Rides

# Effort is limited in nodes rather than seconds, so that the same input gives the same plan.
MAX_NODES = 200
RELATIVE_GAP = 0.002
# Small enough to decide ties only.
COST_OF_WAIT = 1e-4
COST_OF_SEAT = 1e-4


def served(rides: Rides, draft: Draft) -> list[int]:
    return [booking for ride in draft.chain for booking in rides.members(ride)]


def rank(rides: Rides, drafts: Sequence[Draft]) -> tuple[int, float]:
    """Lower is better: the fewest unplanned bookings, then the lowest cost."""
    return -sum(len(served(rides, d)) for d in drafts), sum(d.cost for d in drafts)


def select(
    instance: Instance, rides: Rides, drafts: Sequence[Draft], known: Sequence[Draft]
) -> list[Draft]:
    """The best choice found among `drafts`, and never a worse one than `known`."""
    drafts = list(dict.fromkeys([*known, *drafts]))
    members = [served(rides, draft) for draft in drafts]
    sizes = np.array([len(bookings) for bookings in members], dtype=float)
    servable = np.unique(np.concatenate(members))

    model = highspy.Highs()
    model.silent()
    for option, value in (("threads", 1), ("mip_max_nodes", MAX_NODES)):
        model.setOptionValue(option, value)
    every = np.arange(len(drafts), dtype=np.int32)
    model.addRows(len(instance), np.zeros(len(instance)), np.ones(len(instance)), 0, [], [], [])
    model.addCols(
        len(drafts),
        -sizes,
        np.zeros(len(drafts)),
        np.ones(len(drafts)),
        int(sizes.sum()),
        (np.cumsum(sizes) - sizes).astype(np.int32),
        np.concatenate(members).astype(np.int32),
        np.ones(int(sizes.sum())),
    )
    model.changeColsIntegrality(len(drafts), every, np.ones(len(drafts), dtype=np.uint8))
    for together, free in crowded_moments(instance, drafts):
        model.addRow(0, free, len(together), together.astype(np.int32), np.ones(len(together)))

    def improve(start: Floats, gap: float) -> Floats:
        model.setOptionValue("mip_rel_gap", gap)
        model.setSolution(len(drafts), every, start)
        model.run()
        found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return np.round(model.getSolution().col_value) if found else start

    chosen = (every < len(known)).astype(float)
    if sizes @ chosen < len(servable):
        chosen = improve(chosen, 0)
    if sizes @ chosen == len(servable):
        for booking in servable.tolist():
            model.changeRowBounds(booking, 1, 1)
    else:
        model.addRow(sizes @ chosen, highspy.kHighsInf, len(drafts), every, sizes)
    costs = np.array([draft.cost + _tie_break(instance, rides, draft) for draft in drafts])
    model.changeColsCost(len(drafts), every, costs)
    best = [drafts[n] for n in np.flatnonzero(improve(chosen, RELATIVE_GAP))]
    return min(best, list(known), key=lambda choice: rank(rides, choice))


def crowded_moments(instance: Instance, drafts: Sequence[Draft]) -> list[tuple[Ints, float]]:
    """For each moment at which a fleet could run short: the drafts out then, and what is free."""
    fleets = instance.fleets
    fleet_of = np.array([draft.fleet for draft in drafts])
    leaves = np.array([draft.leaves for draft in drafts]) + EPS
    returns = np.array([draft.returns for draft in drafts]) - EPS
    moments = []
    for fleet in np.flatnonzero(fleets.count < np.inf):
        rows = np.flatnonzero(fleet_of == fleet)
        busy, spans = Occupancy(fleets.busy[fleet]), np.array(fleets.busy[fleet]).reshape(-1, 2)
        starts = np.unique([*leaves[rows], *spans[:, 0] + EPS])
        ends = np.sort([*returns[rows], *spans[:, 1] - EPS])
        # Only the last departure before each return can be a peak.
        last = np.searchsorted(starts, ends) - 1
        for time in starts[np.unique(last[last >= 0])]:
            together = rows[(leaves[rows] <= time) & (time < returns[rows])]
            free = max(0, fleets.count[fleet] - busy.at(time))
            if len(together) > free:
                moments.append((together, free))
    return moments


def _tie_break(instance: Instance, rides: Rides, draft: Draft) -> float:
    wait = sum(
        rides.latest[ride] - start if rides.to[ride] else start - rides.earliest[ride]
        for ride, start in zip(draft.chain, draft.starts, strict=True)
    )
    return COST_OF_WAIT * wait + COST_OF_SEAT * instance.fleets.seats[draft.fleet]
