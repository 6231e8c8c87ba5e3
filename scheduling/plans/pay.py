"""What a carrier gets for a drive: its cost at the rates in force when it was published.

A drive that stays the same in a later version keeps its pay, whatever the rates have become.
"""

from decimal import Decimal

from scheduling.engine.instance import Instance
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Drive, Plan
from scheduling.plans.opening import opened
from scheduling.plans.publication import Publication


def set_pay(publication: Publication) -> None:
    plan, before = publication.plan, publication.before
    kept = _kept(before, publication.unchanged) if before else {}
    fleets = Instance(problem_for([], plan.day)).fleets
    drives = list(plan.drives.select_related("carrier", "vehicle_type"))
    # The rows' times are rounded, which can make a cent's difference from the plan's cost.
    for drive, traced in zip(drives, opened(plan).layout.traced, strict=True):
        fleet = fleets.number[drive.carrier.name, drive.vehicle_type.name]
        cost = fleets.cost(drive.km, traced.returns - traced.leaves, fleet)
        drive.pay = kept.get(drive.number, Decimal(f"{cost:.2f}"))
    Drive.objects.bulk_update(drives, ["pay"], batch_size=500)


def _kept(before: Plan, unchanged: set[int]) -> dict[int, Decimal | None]:
    return {n: pay for n, pay in before.drives.values_list("number", "pay") if n in unchanged}
