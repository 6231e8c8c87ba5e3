"""A plan's saving in whole km, with parts that add up as they are shown."""

from math import floor

from scheduling.plans.models import Plan


def whole_parts(total: int, **parts: float) -> dict[str, int]:
    """Each part rounded so that together they are `total`: the largest remainders go up."""
    whole = {name: floor(part) for name, part in parts.items()}
    by_remainder = sorted(parts, key=lambda name: whole[name] - parts[name])
    for name in by_remainder[: max(0, total - sum(whole.values()))]:
        whole[name] += 1
    return whole


def saved_km(plan: Plan) -> dict[str, int]:
    total = round(plan.saved_km)
    by_means = whole_parts(
        total,
        combination=plan.combination_saved_km,
        matching=plan.matching_saved_km,
        carrier_choice=plan.carrier_choice_saved_km,
    )
    by_load = whole_parts(total, customer=plan.customer_saved_km, empty=plan.empty_saved_km)
    return by_means | by_load
