"""The discounts of a day's trips, and what combining them saved, by distance band."""

from bookings.promises import ECONOMIC
from scheduling.engine.questions.trial import drive_without
from scheduling.engine.shares import shares
from scheduling.engine.trace import trace
from scheduling.insight.bands import band_of
from scheduling.insight.results.parts import since
from scheduling.insight.results.parts.part import Made, Part
from scheduling.insight.results.tally import Tally
from scheduling.plans.models import Plan
from scheduling.plans.opening import opened


def _make(plan: Plan) -> Made:
    layout = opened(plan).layout
    instance, traced = layout.instance, layout.traced
    gone = set(since.gone(plan).values_list("booking__reference", flat=True))
    if gone:
        # Whoever was to share with a cancelled booking saves nothing by that either.
        left = (drive_without(drive, gone) for drive in layout.drives)
        traced = trace(instance, [drive for drive in left if drive.stops])
    names = "booking__reference", "booking__promise__name", "booking__discount"
    terms = {row[0]: row[1:] for row in plan.placements.values_list(*names)}
    combined = {b for drive in traced for ride in drive.rides if len(ride) > 1 for b in ride}
    tally = Tally()
    for share in shares(instance, traced):
        promise, discount = terms[instance.bookings[share.booking].reference]
        measures = {"other_matching": share.matching_saved_cost}
        if promise == ECONOMIC:
            measures = {
                "economic": 1,
                "combined": share.booking in combined,
                "discounts": float(discount),
                "combination": share.combination_saved_cost,
                "matching": share.matching_saved_cost,
            }
        tally.add("bands", band_of(share.direct_km), measures)
    return Made(tally)


DISCOUNTS = Part("discounts", _make, since.changes)
