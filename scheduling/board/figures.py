"""The figures at the top of the board."""

from statistics import fmean

from scheduling.board.contents import Contents
from scheduling.board.savings import saved_km
from scheduling.engine.occupancy import Occupancy
from scheduling.engine.summary import LOOSE_PERCENT, NOTICED_MINUTES, gap_percent
from scheduling.plans.models import Ending, Plan
from scheduling.plans.versions import versions


def close_gap(cost: float | None, lower_bound: float | None) -> float | None:
    """The most that the cost is above the best possible, in per cent, if that is worth saying."""
    gap = None if cost is None else gap_percent(cost, lower_bound)
    # Only a proof may say that there is no gap.
    return None if gap is None or gap > LOOSE_PERCENT else max(gap, 0.1)


def figures(found: Contents) -> dict[str, object]:
    plan = found.plan
    extras = [trip.extra for drive in found.version.layout.traced for trip in drive.trips]
    if plan.erased_at:
        extras = list(plan.placements.values_list("extra_minutes", flat=True))
    extras = [extra for extra in extras if extra >= NOTICED_MINUTES]
    unplanned = len(found.version.solution.unplanned)
    spans = ((d.leaves_depot.timestamp(), d.back_at_depot.timestamp()) for d in found.drives)
    out = Occupancy(sorted(spans))
    peak = out.peak()
    run = versions(plan.day).get(pk=plan.origin_id) if plan.origin_id else plan
    return {
        "drives": len(found.drives),
        "planned": len(found.bookings) - unplanned,
        "saved": saved_km(plan),
        "peak": peak,
        "peak_at": next(
            (d.leaves_depot for d in found.drives if out.at(d.leaves_depot.timestamp()) == peak),
            None,
        ),
        "extra": {"count": len(extras), "mean": fmean(extras or [0]), "most": max(extras or [0])},
        "two_stage": _against_two_stage(plan, run, unplanned),
        "best": _against_the_best(plan, run, unplanned),
    }


def _against_two_stage(plan: Plan, run: Plan, unplanned: int) -> dict[str, float] | None:
    if run.two_stage_km is None or run.two_stage_cost is None or run.two_stage_unplanned is None:
        return None
    km = run.two_stage_km - plan.km
    return {
        "km": km,
        "percent": 100 * km / run.two_stage_km if run.two_stage_km else 0,
        "cost": run.two_stage_cost - plan.cost,
        "more_served": run.two_stage_unplanned - unplanned,
    }


def _against_the_best(plan: Plan, run: Plan, unplanned: int) -> dict[str, object]:
    """A bound is for plans that keep every rule and serve as many bookings."""
    bound = run.lower_bound
    if bound is None or (run != plan and run.placements.filter(pickup=None).count() != unplanned):
        return {"searched": bool(run.ended)}
    if plan.cost < bound - 0.01:
        return {"below": True}
    proven = run.ended == Ending.PROVEN and run.cost < bound + 0.01
    return {
        "searched": True,
        "proven": proven and plan.cost < bound + 0.01,
        "gap": max(gap_percent(plan.cost, bound) or 0, 0.1)
        if proven
        else close_gap(plan.cost, bound),
        "bound": bound,
        "version": run.version,
        "pinned": run.step.get("pinned"),
    }
