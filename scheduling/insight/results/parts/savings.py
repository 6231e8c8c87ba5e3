"""What a day's published version saves, by carrier and by airport."""

from collections.abc import Sequence

from carriers.models import VehicleType
from scheduling.engine.questions.layout import Layout
from scheduling.engine.shares import Share, shares
from scheduling.insight.results.parts import since
from scheduling.insight.results.parts.part import Made, Part
from scheduling.insight.results.tally import Tally
from scheduling.plans.models import Plan
from scheduling.plans.opening import opened


def _make(plan: Plan) -> Made:
    version = opened(plan)
    layout, instance = version.layout, version.layout.instance
    # By id, as names may have changed since, and will again.
    carriers = list(plan.drives.values_list("carrier", flat=True))
    combined = {b for drive in layout.traced for ride in drive.rides if len(ride) > 1 for b in ride}
    parts = shares(instance, layout.traced)
    tally = Tally()
    for share in parts:
        booking = instance.bookings[share.booking]
        measures = {
            "bookings": 1,
            "combined": share.booking in combined,
            "solo_km": share.solo_km,
            "km": share.km,
            booking.direction: share.combination_saved_km,
            "matching": share.matching_saved_km,
            "carrier_choice": share.carrier_choice_saved_km,
            "solo_cost": share.solo_cost,
            "cost": share.cost,
        }
        tally.add("carriers", carriers[share.drive], measures)
        tally.add("airports", booking.airport, measures)
    gone = since.gone(plan).filter(pickup__isnull=False).count()
    tally.add("day", "", {"unplanned": len(version.solution.unplanned), "gone": gone})
    _add_vehicles(tally, plan, layout, parts)
    return Made(tally)


def _add_vehicles(tally: Tally, plan: Plan, layout: Layout, parts: Sequence[Share]) -> None:
    """Kilometres and not CO₂, so that a corrected factor holds for the past too."""
    if not parts:
        return
    instance, served = layout.instance, [share.booking for share in parts]
    driven = list(plan.drives.values_list("vehicle_type", flat=True))
    kinds = dict(VehicleType.objects.values_list("name", "pk"))
    kinds |= {drive.vehicle: pk for drive, pk in zip(layout.drives, driven, strict=True)}
    ends = instance.start, instance.end, instance.passengers, instance.luggage
    alone = instance.fleets.depot_km(*(column[served] for column in ends)).argmin(axis=1)
    for share, fleet in zip(parts, alone.tolist(), strict=True):
        own = driven[share.drive]
        solo = kinds.get(instance.fleets.names[fleet][1], own)
        tally.add("vehicles", solo, {"solo_km": share.solo_km})
        tally.add("vehicles", own, {"km": share.km})


SAVINGS = Part("savings", _make, since.changes)
