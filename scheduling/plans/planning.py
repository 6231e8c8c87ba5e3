"""A day's way from bookings to a plan that is ready to store."""

import hashlib
import json
from dataclasses import dataclass
from datetime import date
from typing import cast

from scheduling.engine.disturbance import disturbance
from scheduling.engine.files import as_json
from scheduling.engine.methods import Planning
from scheduling.engine.plan import Method
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.plans.answers import declined_bookings
from scheduling.plans.changes import changes_since, violations_now
from scheduling.plans.holding import day_bookings
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Ending, Plan, Policy
from scheduling.plans.roads import Sources
from scheduling.plans.stored_roads import legs_of_the_erased
from scheduling.plans.trimming import Solver, solve_trimmed
from scheduling.plans.versions import current_plan, published_plan


@dataclass(frozen=True)
class Order:
    """What a run is asked to plan."""

    day: date
    problem: Problem
    own: frozenset[str]
    method: Method
    time_limit: float
    fingerprint: str
    sources: Sources
    # The day's current and published versions when the order was made.
    base: Plan | None = None
    published: Plan | None = None
    declined: tuple[tuple[str, str], ...] = ()

    @property
    def overtaken(self) -> bool:
        return (current_plan(self.day), published_plan(self.day)) != (self.base, self.published)


def order_for(day: date, method: str = "") -> Order:
    base, published = current_plan(day), published_plan(day)
    policy, bookings = Policy.load(), day_bookings(day)
    method = method or policy.method
    # Planning a neighbouring day does not change the fingerprint, so it causes no new version.
    everyone = bookings.own + bookings.optional + bookings.elsewhere
    seen, sources = as_json(problem_for(everyone)), Sources(everyone)
    roads = sources.identity() if sources else []
    if base and (ways := legs_of_the_erased(base, everyone)):
        sources.take_over(ways)
    prices = policy.cost_per_changed_pickup, policy.cost_per_changed_carrier
    declined = tuple(declined_bookings(day))
    problem = problem_for(bookings.own + bookings.optional, day)
    limits = [
        [carrier.name, fleet.vehicle, *map(as_json, fleet.limits)]
        for carrier in problem.carriers
        for fleet in carrier.fleet
        if fleet.limits
    ]
    asked = [seen, method, policy.time_limit_seconds, prices, declined, *roads, *limits]
    given = json.dumps(asked, sort_keys=True)
    return Order(
        day=day,
        problem=problem,
        own=frozenset(booking.reference for booking in bookings.own),
        method=cast(Method, method),
        time_limit=policy.time_limit_seconds,
        fingerprint=hashlib.sha256(given.encode()).hexdigest(),
        sources=sources,
        base=base,
        published=published,
        declined=declined,
    )


def solve_day(order: Order, solver: Solver) -> tuple[Problem, Solution]:
    """The plan and its problem, without the next day's bookings that share no drive."""
    return solve_trimmed(order.problem, order.own, order.method, order.time_limit, solver)


def still_current(order: Order) -> Plan | None:
    """The day's current version, if it was made from this order and is still right."""
    plan = order.base
    if plan is None or plan.fingerprint != order.fingerprint:
        return None
    return None if changes_since(plan) or violations_now(plan) else plan


def had_its_time(plan: Plan) -> bool:
    """Whether a search has run its course, or to its time limit, and found nothing better."""
    if plan.ended == Ending.STOPPED:
        return plan.runs.exclude(ended__in=("", Ending.STOPPED)).exists()
    return not plan.warning


def complete(order: Order, plan: Plan) -> bool:
    """Whether trying again is pointless: at most the clock's luck could change the plan."""
    # The fingerprint leaves out the neighbouring days, which may have let a vehicle go.
    same_vehicles = as_json(order.problem)["carriers"] == plan.problem["carriers"]
    return had_its_time(plan) and (same_vehicles or not plan.solution["unplanned"])


def improves(order: Order, solution: Solution, plan: Plan) -> bool:
    old = Solution.model_validate(plan.solution)
    if had_its_time(plan):
        return len(solution.unplanned) < len(old.unplanned)
    return rank(order, solution) < rank(order, old)


def rank(order: Order, solution: Solution) -> tuple[int, bool, float]:
    """Two plans may take different bookings from the next day, so the rest count as solo."""
    served = order.own.union(*(drive.references for drive in solution.drives))
    rest = order.problem.only({booking.reference for booking in order.problem.bookings} - served)
    cost = solution.cost + Planning(rest, order.method).solo().cost
    cost += disturbance(order.problem, solution.drives).price
    return len(solution.unplanned), bool(solution.warning), round(cost, 2)
