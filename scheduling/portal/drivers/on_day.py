"""Each drive's driver and vehicle, what is wrong with them, and who else could do it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _

from carriers.drivers.hours import (
    DAY,
    BreakOnEmptyLeg,
    Finding,
    NoBreak,
    Overlap,
    ShortRest,
    judge,
    overlapping,
)
from carriers.drivers.models import Driver, RestRules, Vehicle
from carriers.models import Carrier
from scheduling.plans.display import ShownDrive
from scheduling.portal.drivers import wording
from scheduling.portal.drivers.load import Load, peak_load
from scheduling.portal.drivers.roster import Duty, duties_between
from tinkerplan.wording.sentence_values import seeded

Member = TypeVar("Member", bound=Driver | Vehicle)


class Choice(NamedTuple):
    # As text, which a template does not format as a number.
    value: str
    label: str
    # Why not, in a few words. Empty if nothing is against it.
    objection: str
    chosen: bool


class Firm:
    """What the drives of one page have in common."""

    def __init__(self, carrier: Carrier, duties: list[Duty]) -> None:
        self.limits = RestRules.load().limits
        self.drivers = list(carrier.drivers.filter(active=True))
        self.vehicles = list(carrier.vehicles.filter(active=True).select_related("vehicle_type"))
        self._duties = defaultdict(list)
        for duty in duties:
            for member in (duty.driver, duty.vehicle):
                if member and duty.has(member):
                    self._duties[member].append(duty)

    def others(self, member: Driver | Vehicle, duty: Duty) -> list[Duty]:
        """Their other drives that have a bearing on this one."""
        start, end = duty.start - DAY, duty.end + DAY
        own = self._duties[member]
        return [d for d in own if d is not duty and d.end > start and d.start < end]

    def findings(self, driver: Driver, duty: Duty) -> list[Finding[Duty]]:
        """About this drive, if this driver does it."""
        return judge([duty, *self.others(driver, duty)], self.limits)[duty]

    def clashes(self, vehicle: Vehicle, duty: Duty) -> list[Duty]:
        return overlapping(duty, self.others(vehicle, duty))


@dataclass(frozen=True)
class Crew:
    firm: Firm
    duty: Duty
    load: Load

    @property
    def driver(self) -> Driver | None:
        return self.duty.driver

    @property
    def vehicle(self) -> Vehicle | None:
        return self.duty.vehicle

    @cached_property
    def warnings(self) -> list[str]:
        found = [self._say(f) for f in self._findings if not isinstance(f, BreakOnEmptyLeg)]
        if vehicle := self.vehicle:
            found += wording.too_small(vehicle, self.load)
            found += [
                wording.sentence(Overlap(other), vehicle, self.duty, self.firm.limits)
                for other in self.firm.clashes(vehicle, self.duty)
            ]
        if self.duty.start > timezone.now():
            found += [wording.retired(m) for m in (self.driver, vehicle) if m and not m.active]
        return found

    @property
    def advice(self) -> list[str]:
        return [self._say(f) for f in self._findings if isinstance(f, BreakOnEmptyLeg)]

    @property
    def driver_choices(self) -> list[Choice]:
        return _best_first(
            [
                Choice(str(d.pk), d.name, self._against_driver(d), d == self.driver)
                for d in _including(self.firm.drivers, self.driver)
            ]
        )

    @property
    def vehicle_choices(self) -> list[Choice]:
        return _best_first(
            [
                Choice(
                    str(v.pk),
                    f"{v} ({seeded(v.vehicle_type)})",
                    self._against_vehicle(v),
                    v == self.vehicle,
                )
                for v in _including(self.firm.vehicles, self.vehicle)
            ]
        )

    @cached_property
    def _findings(self) -> list[Finding[Duty]]:
        return self.firm.findings(self.driver, self.duty) if self.driver else []

    def _say(self, finding: Finding[Duty]) -> str:
        return wording.sentence(finding, self.driver, self.duty, self.firm.limits)

    def _against_driver(self, driver: Driver) -> str:
        if not driver.active:
            return _("retired")
        match self.firm.findings(driver, self.duty):
            case [Overlap(other), *_rest]:
                return self._busy(other)
            case [ShortRest(), *_rest]:
                return _("too little rest")
            case [NoBreak(), *_rest]:
                return _("no break")
        return ""

    def _against_vehicle(self, vehicle: Vehicle) -> str:
        if not vehicle.active:
            return _("retired")
        if not self.load.fits(vehicle.vehicle_type):
            return _("too small")
        clashes = self.firm.clashes(vehicle, self.duty)
        return self._busy(clashes[0]) if clashes else ""

    def _busy(self, other: Duty) -> str:
        return _("busy: %(drive)s") % {"drive": wording.other_drive(other, self.duty)}


def _including(members: list[Member], own: Member | None) -> list[Member]:
    return members if own is None or own in members else [*members, own]


def _best_first(choices: list[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: (bool(choice.objection), choice.label.casefold()))


def by_drive(carrier: Carrier, drives: list[ShownDrive]) -> dict[int, Crew]:
    """By the drive's id. One that is declined, or no longer published, has none."""
    if not drives:
        return {}
    start = min(shown.drive.leaves_depot for shown in drives) - DAY
    end = max(shown.drive.back_at_depot for shown in drives) + DAY
    duties = duties_between(carrier, start, end, [shown.drive.pk for shown in drives])
    firm, loads = Firm(carrier, duties), {shown.drive.pk: peak_load(shown) for shown in drives}
    return {
        duty.drive_id: Crew(firm, duty, loads[duty.drive_id])
        for duty in duties
        if duty.drive_id in loads and not duty.declined
    }
