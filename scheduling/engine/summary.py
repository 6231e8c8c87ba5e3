"""A plan in a few lines of text."""

from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.savings import savings
from scheduling.engine.trace import trace

MOST_UNPLANNED_SHOWN = 20


def summary(instance: Instance, plan: Plan) -> str:
    drives = trace(instance, plan.drives)
    figures = savings(instance, drives)
    rides = [ride for drive in drives for ride in drive.rides]
    extras = [trip.extra for drive in drives for trip in drive.trips if trip.extra >= 0.5]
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
    rows.append(("Cost", f"{figures.cost:,.2f}"))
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
