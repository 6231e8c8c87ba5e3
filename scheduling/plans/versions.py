"""A day's versions, and how each came from the one before."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from scheduling.engine.numbering import Numbered
from scheduling.engine.plan import Drive
from scheduling.engine.plan import Plan as Solution
from scheduling.plans.models import LIVE, Action, Plan, PlanStatus

ERASED_DAY = _("This day's personal details were erased, so its plan can no longer be changed.")


@dataclass(frozen=True)
class Step:
    """Its fields are those of `Plan`, but for the last two."""

    action: Action = Action.RUN
    step: Mapping[str, object] = field(default_factory=lambda: {"action": "run"})
    reason: str = ""
    notes: Collection[str] = ()
    copy_of: int | None = None
    undo_to: int | None = None
    redo_to: int | None = None
    origin_id: int | None = None
    # The drives whose numbers are inherited, by default the current version's; and who was moved.
    before: Numbered | None = None
    moved: Collection[str] = ()


def versions(day: date) -> QuerySet[Plan]:
    """Without their files, which are read when they are used."""
    return Plan.objects.filter(day=day).defer("problem", "solution")


def current_plan(day: date) -> Plan | None:
    """The draft, or else the published version. A newer one may have been set aside."""
    return versions(day).filter(status__in=LIVE).last()


def published_plan(day: date) -> Plan | None:
    return versions(day).filter(status=PlanStatus.PUBLISHED).first()


def is_erased(day: date) -> bool:
    return Plan.objects.filter(day=day, erased_at__isnull=False).exists()


def drives_by_number(plan: Plan, solution: Solution | None = None) -> dict[int, Drive]:
    """With the names that carriers and vehicle types have today."""
    drives = (solution or Solution.model_validate(plan.solution)).drives
    rows = plan.drives.values_list("number", "carrier__name", "vehicle_type__name")
    return {
        number: drive
        if (drive.carrier, drive.vehicle) == (carrier, vehicle)
        else drive.model_copy(update={"carrier": carrier, "vehicle": vehicle})
        for drive, (number, carrier, vehicle) in zip(drives, rows, strict=True)
    }
