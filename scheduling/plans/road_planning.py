"""Planning a day on real roads: fetch the likely legs, solve, and make up for any that lacked."""

import time
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import chain

from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Problem
from scheduling.engine.questions.layout import Layout
from scheduling.engine.remainder import remainder
from scheduling.engine.wanted_legs import direct_legs, driven_legs, likely_legs
from scheduling.engine.writeup import plan_of
from scheduling.plans.models import Plan
from scheduling.plans.planning import Order, solve_day
from scheduling.plans.stored_roads import legs_driven, legs_on_the_map, roads_of, server_answers
from scheduling.plans.trimming import Solver
from tinkerplan.geo.osrm import Pair
from tinkerplan.geo.shapes import fetch_shapes

# After these, a leg that still lacks is the formula's, and the plan says so.
MOST_REPAIRS = 5
# The plan is ready by then, and shapes are only for the eye.
SHAPES_SECONDS = 60


class RoadPlanning:
    """`going_on` is the run's heartbeat, and says whether nobody has stopped it."""

    def __init__(
        self, order: Order, going_on: Callable[[], bool], note: Callable[[str], None]
    ) -> None:
        self.order, self.sources, self._going_on, self._note = order, order.sources, going_on, note

    def prepared(self) -> Order:
        """The order, with the legs that matter."""
        problem = self.order.problem
        self._must_fetch(direct_legs(Instance(problem)))
        likely = likely_legs(Instance(self.sources.given_to(problem)), self._going_on)
        self.sources.fetch(likely, self._going_on)
        self.order = replace(self.order, problem=self.sources.given_to(problem))
        known = len(self.order.problem.travel.legs)
        self._note(
            english(
                "Roads: %(known)s of %(count)s likely legs are known.",
                known=f"{known:,}",
                count=f"{len(likely):,}",
            )
        )
        return self.order

    def outdates(self, plan: Plan) -> bool:
        """Whether the server now says what it did not when this plan was made."""
        roads, then, driven = roads_of(plan), server_answers(plan), legs_driven(plan)
        if roads and roads.trouble and not self.sources.unanswered(self.sources.asked):
            return True
        self._must_fetch(driven)
        now = self.sources.answers
        return any(pair in now and now[pair] != then.get(pair) for pair in driven)

    def solve(self, order: Order, solver: Solver) -> tuple[Problem, Solution]:
        """`order` is the prepared one, to which pins may have been added."""
        self.order = order
        problem, solution = solve_day(self.order, solver)
        for _ in range(MOST_REPAIRS):
            legs = driven_legs(Instance(problem), solution.drives)
            lacking = set(chain(*legs)) - {(leg.origin, leg.to) for leg in problem.travel.legs}
            if self.sources.router:
                # It may have come back while the solver worked.
                self.sources.router.server.try_again()
            self._must_fetch(sorted(lacking))
            wrong = [any(p in lacking and self.sources.knows(p) for p in own) for own in legs]
            if not any(wrong):
                break
            self._note(
                english(
                    "Planning %(count)s drives again, now that their legs are known.",
                    count=sum(wrong),
                )
            )
            problem, solution = self._again(problem, solution, wrong, solver)
        return problem, solution

    def _again(
        self, problem: Problem, before: Solution, wrong: list[bool], solver: Solver
    ) -> tuple[Problem, Solution]:
        """Only the wrong drives if that will do: a new search of the day would find new legs."""
        kept = [drive for drive, bad in zip(before.drives, wrong, strict=True) if not bad]
        if 2 * len(kept) >= len(wrong):
            whole = Instance(self.sources.given_to(problem))
            settled = set(chain(*(drive.references for drive in kept)))
            rest = remainder(
                whole, whole.number.keys() - settled, Layout(whole.problem, kept).others(())
            )
            # A leg that a kept drive has from the formula must not change under it.
            fixed = set(chain(*driven_legs(whole, kept)))
            likely = [p for p in likely_legs(Instance(rest), self._going_on) if p not in fixed]
            self.sources.fetch(likely, self._going_on)
            own = self.order.own - settled
            order = replace(self.order, problem=self.sources.given_to(rest), own=own)
            rest, part = solve_day(order, solver)
            if len(part.unplanned) <= len(before.unplanned):
                served = settled | {booking.reference for booking in rest.bookings}
                problem = self.sources.given_to(problem.only(served))
                joined = plan_of(Instance(problem), before.method, [*kept, *part.drives])
                return problem, joined.model_copy(update=_outcome(before, part))
        return solve_day(self.prepared(), solver)

    def fetch_shapes(self, plan: Plan) -> None:
        if router := self.sources.router:
            end = time.monotonic() + SHAPES_SECONDS
            legs = [pair for pair in legs_on_the_map(plan) if pair not in router.no_route]
            fetch_shapes(router, legs, lambda: self._going_on() and time.monotonic() < end)

    def _must_fetch(self, pairs: Collection[Pair]) -> None:
        """Even a run that was stopped stores a plan, and its times must be right."""
        self.sources.fetch(pairs, lambda: self._going_on() or True)


def _outcome(before: Solution, part: Solution) -> dict[str, object]:
    """The bound and any proof were for other legs, and are gone."""
    ended = "exhausted" if before.ended == "proven" else before.ended
    unfinished = english("Some drives had to be planned again, and that search did not finish.")
    warning = before.warning or (unfinished if part.warning else None)
    return {"ended": ended, "warning": warning, "slices": before.slices}
