"""Choosing among drafts so that no booking is served twice and no fleet runs short (HiGHS)."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from scheduling.engine.arrays import EPS, Bools, Floats
from scheduling.engine.assignment import Yard
from scheduling.engine.drafts import Drafts, pulls
from scheduling.engine.instance import Instance
from scheduling.engine.rides import Rides

# Small enough to decide ties only.
COST_OF_BOTHER = 1e-6
COST_OF_SEAT = 1e-5
# Up to this many bookings, the linear program is nearly whole and the start is a plan already.
# Probing and the search for a first plan then take three quarters of the time and find nothing.
SMALL_DAY = 200
PROBING = 1 << 15


@dataclass(frozen=True)
class Choice:
    drafts: Drafts
    # Whether no choice among the drafts offered is better by more than the gap asked for.
    best: bool


def select(
    instance: Instance,
    rides: Rides,
    drafts: Drafts,
    known: Drafts,
    *,
    counts: bool = True,
    gap: float = 0,
    nodes: int = 200,
) -> Choice:
    """The best choice found among `drafts`, and never a worse one than `known`.

    Effort is limited in nodes rather than seconds, so that the same input gives the same plan.
    """
    drafts = Drafts.join([known, drafts]).distinct()
    if not len(drafts):
        return Choice(known, best=True)
    columns, bookings = drafts.served(rides)
    servable, rows = np.unique(bookings, return_inverse=True)
    sizes, every = np.bincount(columns).astype(float), np.arange(len(drafts), dtype=np.int32)

    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_max_nodes", nodes)
    if len(instance) <= SMALL_DAY:
        model.setOptionValue("presolve_rule_off", PROBING)
        model.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    model.addRows(len(servable), np.zeros(len(servable)), np.ones(len(servable)), 0, [], [], [])
    starts = np.searchsorted(columns, every).astype(np.int32)
    entries = len(rows), starts, rows.astype(np.int32), np.ones(len(rows))
    model.addCols(len(drafts), -sizes, np.zeros(len(drafts)), np.ones(len(drafts)), *entries)
    model.changeColsIntegrality(len(drafts), every, np.ones(len(drafts), dtype=np.uint8))
    yard = Yard(instance)
    for fleet, time in peak_moments(instance, drafts, yard) if counts else ():
        together = np.flatnonzero(out_at(drafts, fleet, time)).astype(np.int32)
        if len(together) > (free := yard.free(fleet, time)):
            model.addRow(0, free, len(together), together, np.ones(len(together)))

    def improve(start: Floats, gap: float) -> tuple[Floats, bool]:
        model.setOptionValue("mip_rel_gap", gap)
        model.setSolution(len(drafts), every, start)
        model.run()
        found = model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        best = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.round(model.getSolution().col_value) if found else start, best

    chosen, most_served = (every < len(known)).astype(float), True
    if sizes @ chosen < len(servable):
        chosen, most_served = improve(chosen, 0)
    if sizes @ chosen == len(servable):
        for row in range(len(servable)):
            model.changeRowBounds(row, 1, 1)
    else:
        model.addRow(sizes @ chosen, highspy.kHighsInf, len(drafts), every, sizes)
    model.changeColsCost(len(drafts), every, drafts.cost + _tie_break(instance, rides, drafts))
    chosen, cheapest = improve(chosen, gap)
    found, best = drafts.take(chosen > 0.5), most_served and cheapest
    if np.array_equal(chosen, every < len(known)) or found.rank(rides) > known.rank(rides):
        return Choice(known, best)
    return Choice(found, best)


def out_at(drafts: Drafts, fleet: Any, time: Any) -> Bools:
    return (drafts.fleet == fleet) & (drafts.leaves <= time) & (time < drafts.returns)


def peak_moments(instance: Instance, drafts: Drafts, yard: Yard) -> list[tuple[int, float]]:
    """For each limited fleet, the moments at which most of these drafts can be out at once."""
    moments = []
    for fleet in np.unique(drafts.fleet[instance.fleets.count[drafts.fleet] < np.inf]).tolist():
        own = drafts.fleet == fleet
        # Just after leaving, so that a vehicle may leave the moment that it is back.
        starts = np.unique(np.append(drafts.leaves[own], yard.starts(fleet))) + EPS
        # Only the last departure before each return can be a peak.
        last = np.searchsorted(starts, np.append(drafts.returns[own], yard.ends(fleet))) - 1
        moments += [(fleet, time) for time in starts[np.unique(last[last >= 0])].tolist()]
    return moments


def _tie_break(instance: Instance, rides: Rides, drafts: Drafts) -> Floats:
    """Prefers the smaller vehicle, then less extra and wait."""
    chains, fleets = drafts.chains, instance.fleets
    last = chains[np.arange(len(chains)), (chains >= 0).sum(axis=1) - 1]
    bother = (rides.bother[chains] * (chains >= 0)).sum(axis=1)
    # The waits of the first and the last ride, whose starts the draft fixes.
    for ride, start in (
        (chains[:, 0], drafts.leaves + fleets.out_minutes[rides.first[chains[:, 0]], drafts.fleet]),
        (
            last,
            drafts.returns
            - fleets.home_minutes[rides.last[last], drafts.fleet]
            - rides.minutes[last],
        ),
    ):
        wanted = np.where(rides.to[ride], rides.latest[ride], rides.earliest[ride])
        bother += pulls(rides, ride) * (wanted - start)
    return COST_OF_BOTHER * bother + COST_OF_SEAT * fleets.seats[drafts.fleet]
