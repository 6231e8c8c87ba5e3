"""Letting go of the next day's bookings that share no drive with the day's own.

What was proven about the plan is kept only where it still holds for the smaller problem.
"""

import math
import time
from collections.abc import Callable, Sequence, Set

import numpy as np

from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Drive, Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.trace import trace
from scheduling.engine.writeup import plan_of

Solver = Callable[[Problem, Method, float], Solution]

# With less, a solver would not get started.
LEAST_SECONDS = 1.0
# Covers times that were rounded to the second.
MARGIN_MINUTES = 1


def solve_trimmed(
    problem: Problem, own: Set[str], method: Method, time_limit: float, solver: Solver
) -> tuple[Problem, Solution]:
    """The plan and its problem, in which each booking is `own` or shares a drive with one."""
    deadline = time.monotonic() + time_limit
    solution = solver(problem, method, time_limit)
    while True:
        drives = [drive for drive in solution.drives if not own.isdisjoint(drive.references)]
        dropped = [drive for drive in solution.drives if own.isdisjoint(drive.references)]
        kept = set(own).union(*(drive.references for drive in drives))
        if len(kept) == len(problem.bookings):
            return problem, solution
        whole, before = Instance(problem), solution
        problem = problem.only(kept)
        solution = plan_of(Instance(problem), before.method, drives).model_copy(
            update={"warning": before.warning, "slices": before.slices, "ended": before.ended}
        )
        if not could_compete(whole, kept, dropped):
            # Any plan for the rest, with the dropped drives added, is a plan for the whole.
            gap = math.inf if before.lower_bound is None else before.cost - before.lower_bound
            return problem, _with_bound(solution, round(solution.cost - gap, 3))
        if solution.ended == "proven":
            solution = solution.model_copy(update={"ended": "exhausted"})
        if solution.warning or solution.ended == "stopped":
            return problem, solution
        # A taxi for one of the day's own is worth the whole time limit again; a bound is not.
        needed = _lacks_a_vehicle(whole, solution)
        left = time_limit if needed else deadline - time.monotonic()
        if not needed and (before.lower_bound is None or left < LEAST_SECONDS):
            return problem, solution
        again = solver(problem, method, left)
        solution = _better(own, solution, again)
        if needed and again.warning and not solution.warning:
            warning = english("The search for a vehicle for the unplanned bookings did not finish.")
            solution = solution.model_copy(update={"warning": warning})


def could_compete(whole: Instance, kept: Set[str], dropped: Sequence[Drive]) -> bool:
    """Whether any plan for the `kept` bookings could want a vehicle that a dropped drive has."""
    fleets, traced = whole.fleets, trace(whole, dropped)
    rows = np.array([whole.number[reference] for reference in kept], dtype=np.int64)
    to_the_door = whole.max_wait + whole.allowance + whole.handling + whole.direct_minutes
    last_stop = (whole.airport_time + np.where(whole.to, 0, to_the_door))[rows]
    for fleet in {drive.fleet for drive in traced if fleets.count[drive.fleet] < math.inf}:
        spans = [(drive.leaves, drive.returns) for drive in traced if drive.fleet == fleet]
        since = min(leaves for leaves, _ in spans) - MARGIN_MINUTES
        # A drive that is still out by then ends with a booking that can bring it back so late.
        getting_out = fleets.seats[fleet] * whole.handling.max()
        back = last_stop + getting_out + fleets.home_minutes[whole.end[rows], fleet]
        fits = fleets.fit(whole.passengers[rows], whole.luggage[rows], fleet)
        rivals = int((fits & (back >= since)).sum()) + len(whole.problem.fixed_drives)
        taken = fleets.taken(fleet)
        for span in spans:
            taken.add(*span)
        until = max(returns for _, returns in spans) + MARGIN_MINUTES
        if rivals and rivals + taken.peak(since, until) > fleets.count[fleet]:
            return True
    return False


def _lacks_a_vehicle(instance: Instance, solution: Solution) -> bool:
    left = (instance.number[unplanned.reference] for unplanned in solution.unplanned)
    return any(instance.fleets.fit(instance.passengers[n], instance.luggage[n]).any() for n in left)


def _with_bound(solution: Solution, bound: float | None) -> Solution:
    # Below zero it says nothing.
    bound = None if bound is None or bound < 0 else min(bound, solution.cost)
    return solution.model_copy(update={"lower_bound": bound})


def _better(own: Set[str], first: Solution, second: Solution) -> Solution:
    """Of two plans for one problem, with what the second search has proven."""

    def rank(plan: Solution) -> tuple[int, int, float]:
        left = [unplanned.reference for unplanned in plan.unplanned]
        return sum(name in own for name in left), len(left), round(plan.cost, 2)

    if rank(second) < rank(first) or (rank(second) == rank(first) and not second.warning):
        return second
    # A bound is for the plans that serve as many bookings.
    comparable = len(first.unplanned) == len(second.unplanned)
    if second.ended == "stopped" or (second.ended == "proven" and comparable):
        first = first.model_copy(update={"ended": second.ended})
    return _with_bound(first, second.lower_bound if comparable else None)
