"""The figures of one night's plan. docs/reference/lab.md says what each means."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from scheduling.engine.chances import Tick, possible_combinations, possible_matches
from scheduling.engine.drive_rules import ROUNDING
from scheduling.engine.instance import Instance
from scheduling.engine.occupancy import Occupancy, Span
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.shares import Share, shares
from scheduling.engine.summary import NOTICED_MINUTES
from scheduling.engine.trace import TracedDrive, trace
from scheduling.insight import bands
from scheduling.insight.scenario.figures import Figures

Fields = dict[str, Any]
SUMMED = (
    *("solo_km", "km", "matching_saved_km", "carrier_choice_saved_km"),
    *("solo_cost", "cost", "combination_saved_cost", "matching_saved_cost"),
)


def figures_of(
    problem: Problem,
    plan: Plan,
    *,
    discounts: Mapping[str, float],
    co2: Mapping[str, float],
    economic: Collection[str],
    still_out: Iterable[Span] = (),
    tick: Tick = lambda: None,
) -> Figures:
    """`still_out` has the timestamps of the night before's drives, which count for the peak."""
    # What was possible does not depend on when the plan was made, or on who knew an earlier one.
    instance = Instance(problem.model_copy(update={"previous": None, "now": None}))
    drives = trace(instance, plan.drives)
    parts = shares(instance, drives)
    rides = [ride for drive in drives for ride in drive.rides]
    combined = [bool(instance.to[ride[0]]) for ride in rides if len(ride) > 1]
    to_pairs, back_pairs = possible_combinations(instance, drives, tick)
    staged = plan.method in ("greedy", "two-stage")
    return Figures(
        nights=1,
        nights_cut_short=int(bool(plan.warning) or plan.ended in ("time limit", "stopped")),
        bookings=len(instance),
        economic_bookings=sum(reference in economic for reference in instance.number),
        unplanned=len(plan.unplanned),
        rides=len(rides),
        drives=len(drives),
        possible_to_combinations=to_pairs,
        possible_back_combinations=back_pairs,
        possible_matches=possible_matches(instance, drives, tick, any_direction=not staged),
        to_combinations=combined.count(True),
        back_combinations=combined.count(False),
        matches=len(rides) - len(drives),
        peak_vehicles=_peak(instance, drives, still_out),
        sharing=sum(len(ride) for ride in rides if len(ride) > 1),
        **_savings(instance, drives, parts),
        **_emissions(instance, drives, parts, co2),
        **_customers(drives),
        **_discounts(instance, parts, discounts, economic),
    )


def _savings(instance: Instance, drives: Sequence[TracedDrive], parts: Sequence[Share]) -> Fields:
    sums = {name: sum(getattr(part, name) for part in parts) for name in SUMMED}
    customer = sum(part.direct_km for part in parts) - sum(drive.customer_km for drive in drives)
    return sums | {
        "to_saved_km": sum(p.combination_saved_km for p in parts if instance.to[p.booking]),
        "back_saved_km": sum(p.combination_saved_km for p in parts if not instance.to[p.booking]),
        "customer_saved_km": customer,
        "empty_saved_km": sums["solo_km"] - sums["km"] - customer,
    }


def _emissions(
    instance: Instance,
    drives: Sequence[TracedDrive],
    parts: Sequence[Share],
    co2: Mapping[str, float],
) -> Fields:
    """Alone, a booking has the smallest vehicle that fits, at the carrier of its solo km."""
    if not parts:
        return {}
    kg = np.array([co2.get(vehicle, 0) / 1000 for _, vehicle in instance.fleets.names])
    served = [part.booking for part in parts]
    ends = instance.start, instance.end, instance.passengers, instance.luggage
    alone = instance.fleets.depot_km(*(column[served] for column in ends)).argmin(axis=1)
    return {
        "solo_co2_kg": float(kg[alone] @ [part.solo_km for part in parts]),
        "co2_kg": float(sum(kg[drive.fleet] * drive.km for drive in drives)),
    }


def _peak(instance: Instance, drives: Sequence[TracedDrive], still_out: Iterable[Span]) -> int:
    own = [(drive.leaves + ROUNDING, drive.returns) for drive in drives]
    others = [((a - instance.origin) / 60, (b - instance.origin) / 60) for a, b in still_out]
    out = Occupancy(own + [(leaves + ROUNDING, returns) for leaves, returns in others])
    # Only while one of its own is out: the rest was the night before's peak.
    return max((max(1, out.peak(*span)) for span in own), default=0)


def _customers(drives: Sequence[TracedDrive]) -> Fields:
    trips = [trip for drive in drives for trip in drive.trips]
    extras = [trip.extra for trip in trips if trip.extra >= NOTICED_MINUTES]
    waits = [trip.wait for trip in trips if trip.wait >= NOTICED_MINUTES]
    whole = np.array([int(extra + 0.5) for extra in extras], dtype=np.int64)
    return {
        "affected": sum(max(trip.extra, trip.wait) >= NOTICED_MINUTES for trip in trips),
        "extra_counts": np.bincount(whole)[1:].tolist(),
        "extra_minutes": sum(extras),
        "extra_minutes_squared": sum(extra**2 for extra in extras),
        "most_extra_minutes": max(extras, default=0),
        "waiting": len(waits),
        "wait_minutes": sum(waits),
        "most_wait_minutes": max(waits, default=0),
    }


def _discounts(
    instance: Instance,
    parts: Sequence[Share],
    discounts: Mapping[str, float],
    economic: Collection[str],
) -> Fields:
    counts, given, saved = ([zero] * len(bands.NAMES) for zero in (0, 0.0, 0.0))
    total = 0.0
    for part in parts:
        reference = instance.bookings[part.booking].reference
        total += (euros := float(discounts.get(reference, 0)))
        if reference in economic:
            band = bands.band_of(part.direct_km)
            counts[band] += 1
            given[band] += euros
            saved[band] += part.combination_saved_cost
    return {
        "discounts": total,
        "band_economic": counts,
        "band_discounts": given,
        "band_saved_cost": saved,
    }
