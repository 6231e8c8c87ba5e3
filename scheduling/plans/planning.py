"""A day's way from bookings to a plan that is ready to store."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, cast

from scheduling.engine.files import as_json
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.writeup import plan_of
from scheduling.plans.changes import changes_since, violations_now
from scheduling.plans.holding import day_bookings
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Plan, Policy

Solver = Callable[[Problem, Method, float], Solution]


@dataclass(frozen=True)
class Order:
    """What a run is asked to plan."""

    day: date
    problem: Problem
    own: frozenset[str]
    method: Method
    time_limit: float
    fingerprint: str


def order_for(day: date) -> Order:
    policy, bookings = Policy.load(), day_bookings(day)
    # Planning a neighbouring day does not change the fingerprint, so it causes no new version.
    seen = as_json(problem_for(bookings.own + bookings.optional + bookings.elsewhere))
    given = json.dumps([seen, policy.method, policy.time_limit_seconds], sort_keys=True)
    return Order(
        day=day,
        problem=problem_for(bookings.own + bookings.optional, day),
        own=frozenset(booking.reference for booking in bookings.own),
        method=cast(Method, policy.method),
        time_limit=policy.time_limit_seconds,
        fingerprint=hashlib.sha256(given.encode()).hexdigest(),
    )


def solve_day(order: Order, solver: Solver) -> tuple[Problem, Solution]:
    """The plan and its problem, without the next day's bookings that share no drive."""
    problem = order.problem
    while True:
        solution = solver(problem, order.method, order.time_limit)
        drives = [drive for drive in solution.drives if order.own.intersection(drive.references)]
        kept = order.own.union(*(drive.references for drive in drives))
        if len(kept) == len(problem.bookings):
            return problem, solution
        problem = problem.only(kept)
        trimmed = plan_of(Instance(problem), solution.method, drives)
        # The drives let go may have held vehicles that an unplanned booking can now have.
        if not trimmed.unplanned or len(drives) == len(solution.drives) or solution.warning:
            return problem, trimmed.model_copy(update={"warning": solution.warning})


def still_current(order: Order) -> Plan | None:
    """The day's newest version, if it was made from this order and is still right."""
    plan = Plan.objects.filter(day=order.day).last()
    if plan is None or plan.fingerprint != order.fingerprint:
        return None
    return None if changes_since(plan) or violations_now(plan) else plan


def complete(plan: Plan) -> bool:
    """Whether the solver finished and everybody has a taxi, so that trying again is pointless."""
    return not plan.warning and not plan.solution["unplanned"]


def improves(solution: Solution, plan: Plan) -> bool:
    def rank(file: dict[str, Any]) -> tuple[int, bool, float]:
        return len(file["unplanned"]), "warning" in file, round(file["cost"], 2)

    return rank(as_json(solution)) < rank(plan.solution)
