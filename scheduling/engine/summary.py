"""A plan in a few lines of text."""

import math

from scheduling.engine.disturbance import disturbance
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Ending, Plan
from scheduling.engine.savings import savings
from scheduling.engine.trace import trace

MOST_UNPLANNED_SHOWN = 20
# Above this a gap says more about the bound than about the plan.
LOOSE_PERCENT = 10
# Less extra time than this is not counted as any.
NOTICED_MINUTES = 0.5
ENDINGS: dict[Ending, str] = {
    "proven": english("proven best"),
    "exhausted": english("found nothing more to improve"),
    "time limit": english("reached the time limit"),
    "stopped": english("stopped on request"),
}


def gap_percent(cost: float, lower_bound: float | None) -> float | None:
    """How far the cost can be above the best possible, rounded up to a tenth."""
    if not lower_bound or lower_bound < 0:
        return None
    tenths = round(1000 * (cost - lower_bound) / lower_bound, 9)
    return max(0, math.ceil(tenths)) / 10


def outcome(plan: Plan) -> str:
    """How the search ended and what it has proven, in a phrase."""
    parts = [ENDINGS[plan.ended]] if plan.ended else []
    if plan.ended != "proven":
        parts.append(_gap(plan))
    return "; ".join(parts)


def _gap(plan: Plan) -> str:
    gap = 0 if plan.lower_bound == plan.cost else gap_percent(plan.cost, plan.lower_bound)
    if gap is None:
        return english("no lower bound was proven")
    if gap > LOOSE_PERCENT:
        return english(
            "the bound is too loose to judge the plan by (%(percent)s%%)", percent=f"{gap:,.1f}"
        )
    return (
        english("at most %(percent)s%% above the best possible", percent=f"{gap:.1f}")
        if gap
        else english("no gap to the lower bound")
    )


def _search_rows(instance: Instance, plan: Plan) -> list[tuple[str, str]]:
    rows = []
    if plan.lower_bound is not None:
        gap = "none" if plan.lower_bound == plan.cost else _gap(plan)
        rows += [("Lower bound", f"{plan.lower_bound:,.2f}"), ("Gap", gap)]
    if plan.ended:
        # The bound is on the cost alone, so a plan that spares people can be best and above it.
        spared = plan.ended == "proven" and instance.problem.changes_have_a_price
        rows.append(("Search", ENDINGS[plan.ended] + spared * ", counting the price of changes"))
    if plan.slices:
        rows.append(("Slices", f"{plan.slices:,} (too large for one search, so not exact)"))
    if instance.problem.previous:
        changes = disturbance(instance.problem, plan.drives)
        rows.append(("Changed pick-ups", f"{len(changes.changed_pickups):,}"))
        rows.append(("Changed carriers", f"{len(changes.changed_carriers):,}"))
        if changes.price:
            rows.append(("Price of changes", f"{changes.price:,.2f}"))
    return rows


def summary(instance: Instance, plan: Plan) -> str:
    drives = trace(instance, plan.drives)
    figures = savings(instance, drives)
    rides = [ride for drive in drives for ride in drive.rides]
    extras = [
        trip.extra for drive in drives for trip in drive.trips if trip.extra >= NOTICED_MINUTES
    ]
    saved = figures.solo_km - figures.km
    share = saved / figures.solo_km if figures.solo_km else 0
    rows = [
        ("Method", plan.method),
        ("Bookings", f"{len(instance):,} ({len(plan.unplanned):,} unplanned)"),
        ("Rides", f"{len(rides):,} ({sum(len(ride) > 1 for ride in rides):,} combined)"),
        ("Drives", f"{len(drives):,} ({sum(len(d.rides) > 1 for d in drives):,} matched)"),
        ("Solo km", f"{figures.solo_km:,.1f}"),
        ("Planned km", f"{figures.km:,.1f}"),
        ("Saved km", f"{saved:z,.1f} ({share:z.1%})"),
        ("  combination", f"{figures.combination_saved_km:z,.1f}"),
        ("  matching", f"{figures.matching_saved_km:z,.1f}"),
    ]
    if abs(figures.carrier_choice_saved_km) >= 0.05:
        rows.append(("  carrier choice", f"{figures.carrier_choice_saved_km:,.1f}"))
    rows.append(("Cost", f"{plan.cost:,.2f}"))
    rows += _search_rows(instance, plan)
    if extras:
        spread = f"mean {sum(extras) / len(extras):.0f} min, most {max(extras):.0f} min"
        rows.append(("With extra time", f"{len(extras):,} ({spread})"))
    lines = [f"{label:<18}{value}" for label, value in rows]
    lines += [f"Unplanned {u.reference}: {u.reason}" for u in plan.unplanned[:MOST_UNPLANNED_SHOWN]]
    if len(plan.unplanned) > MOST_UNPLANNED_SHOWN:
        lines.append(f"and {len(plan.unplanned) - MOST_UNPLANNED_SHOWN:,} more unplanned")
    if plan.warning:
        lines.append(f"Warning: {plan.warning}")
    return "\n".join(lines)
