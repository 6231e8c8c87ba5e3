"""What a planner is told about how good a plan is."""

from scheduling.engine.summary import LOOSE_PERCENT, gap_percent
from scheduling.plans.models import Ending, Plan
from scheduling.plans.planning import had_its_time


def close_gap(cost: float | None, lower_bound: float | None) -> float | None:
    """The most that the cost is above the best possible, in per cent, if that is worth saying."""
    gap = None if cost is None else gap_percent(cost, lower_bound)
    # Only a proof may say that there is no gap.
    return None if gap is None or gap > LOOSE_PERCENT else max(gap, 0.1)


def quality_context(plan: Plan) -> dict[str, object]:
    return {
        "gap": close_gap(plan.cost, plan.lower_bound),
        "searched_again": plan.ended == Ending.STOPPED and had_its_time(plan),
    }
