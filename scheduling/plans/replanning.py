"""What a run takes over from the day's versions: the planner's pins, and what people know."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from django.utils import timezone

from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.overrides.carrying import PINS, Carried, carried
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.problem import Previous, Problem
from scheduling.engine.repair.repairing import Repaired, repaired
from scheduling.engine.writeup import plan_of
from scheduling.plans.changes import changes_since
from scheduling.plans.edit_roads import all_legs, carried_legs, legs_of, on_real_roads
from scheduling.plans.limits import reach_of
from scheduling.plans.models import Plan, Policy
from scheduling.plans.opening import OutdatedError, renamed, under_settings
from scheduling.plans.planning import Order, rank
from scheduling.plans.situations import has_begun, situation_of, start_for
from scheduling.plans.versions import Step, drives_by_number
from tinkerplan.broker.clock import broker_zone

# More than any other firm would ask, but a firm that said no is still better than no taxi.
COST_PER_DECLINED = 1000


@dataclass(frozen=True)
class Replan:
    """A search starts from nothing, and may end with less than the day already has."""

    order: Order
    # The current version, carried over to the order's bookings and settings.
    present: Carried | None = None

    @property
    def notes(self) -> list[str]:
        return self.present.notes if self.present else []

    @property
    def step(self) -> Step:
        problem = self.order.problem
        pinned = bool(problem.pinned_drives or problem.pinned_rides or problem.keep_apart)
        what = {"action": "replan" if self.order.base else "run", "pinned": pinned}
        return Step(step=what, notes=self.notes, moved=self.present.moved if self.present else ())

    def best(self, problem: Problem, found: Solution) -> tuple[Problem, Solution] | Plan:
        """What to store, or the version that stands."""
        if found.method != "joint" and (problem.fixed_drives or problem.pinned_rides):
            # The methods that work in stages make only pairs, and a planner may have made more.
            found = found.model_copy(update={"method": "edited"})
        if self.present is None:
            return problem, found
        order, mine = self.order, self.present.problem
        kept = plan_of(Instance(mine), "edited", self.present.drives)
        (lacks, _, cost), (would_lack, _, would_cost) = rank(order, kept), rank(order, found)
        if (would_lack, would_cost) < (lacks, cost - 0.015):
            return problem, found
        if (base := order.base) and base.origin_id and self._is(base, kept):
            return base
        if (would_lack, would_cost) <= (lacks, cost + 0.015):
            return problem, found
        update: dict[str, object] = {"ended": found.ended, "slices": found.slices}
        if found.warning:
            update["warning"] = english(
                "The search did not finish, so the drives are kept as they were."
            )
        if found.ended == "proven":
            update["ended"] = "exhausted"
        if found.lower_bound is not None and (mine.bookings, lacks) == (
            problem.bookings,
            would_lack,
        ):
            update["lower_bound"] = min(found.lower_bound, kept.cost)
        return mine, kept.model_copy(update=update)

    def _is(self, base: Plan, kept: Solution) -> bool:
        try:
            same = set(kept.drives) == set(under_settings(base).layout.drives)
        except OutdatedError:
            return False
        return same and abs(kept.cost - base.cost) < 0.01 and not changes_since(base)


def replan(order: Order, going_on: Callable[[], bool]) -> Replan:
    """The order must have its likely legs already."""
    if order.base is None:
        return Replan(order)
    timed = has_begun(order.day) and not _is_over(order.base)
    start, notes = start_for(order.base) if timed else (order.base, [])
    old, published = renamed(start), order.published
    if not (published or any(getattr(old.problem, key) for key in PINS)):
        return Replan(order)

    sources = order.sources
    if sources:
        sources.fetch(sorted(all_legs(old.layout)), going_on)
    held = order.problem.only(order.own.union(old.layout.instance.number))
    way: Callable[[Problem], Carried] = partial(carried, old.layout, only_pins=True)
    if timed:
        way = partial(repaired, old.layout, situation=situation_of(start, order.time_limit / 60))
    present = on_real_roads(sources, held, way, carried_legs, going_on)
    kept = present.timed if isinstance(present, Repaired) else present.problem
    update = {key: getattr(kept, key) for key in (*PINS, "now")}
    if published:
        policy = Policy.load()
        update["previous"] = Previous(
            drives=tuple(drives_by_number(published).values()),
            cost_per_changed_pickup=policy.cost_per_changed_pickup,
            cost_per_changed_carrier=policy.cost_per_changed_carrier,
            declined=order.declined,
            cost_per_declined=COST_PER_DECLINED,
        )
    problem = order.problem.model_copy(update=update)
    pinned = {name for ride in problem.pinned_rides for name in ride}
    if sources:
        # A leg that the server gives only later in the run must not break a pin.
        rides = (drive for drive in present.drives if pinned.intersection(drive.references))
        sources.freeze(legs_of(Instance(present.problem), [*problem.fixed_drives, *rides]))
        problem = sources.given_to(problem)
    # A booking from past midnight would leave its pin behind if it went back to its own day.
    own = order.own.union(
        pinned, *problem.keep_apart, *(d.references for d in problem.fixed_drives)
    )
    return Replan(
        replace(order, problem=problem, own=own), replace(present, notes=notes + present.notes)
    )


def _is_over(plan: Plan) -> bool:
    """Planning such a day again can only be a study, for which nothing need be spared."""
    return timezone.now() >= reach_of(plan.day, broker_zone(), Policy.load())[1]
