"""A plan taken apart once, for all the questions about it. Drives are numbered from 0."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.drive_rules import broken_rules
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.pin_rules import broken_pins
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem, is_extra_vehicle
from scheduling.engine.questions.answers import QuestionError
from scheduling.engine.questions.catalogue import Catalogue, Chain
from scheduling.engine.questions.orders import members, orders_of
from scheduling.engine.trace import TracedDrive, trace
from scheduling.engine.validator import fleet_counts, malformed
from scheduling.engine.violations import Rule, Violation


class Layout:
    instance: Instance

    def __init__(
        self, problem: Problem, drives: Sequence[Drive], earlier: "Layout | None" = None
    ) -> None:
        """The work on an `earlier` layout's drives is not done again.

        Its problem must differ only in pins, and in legs that it does not drive.
        """
        problem = _as_it_holds(problem)
        same = earlier.instance.repinned(problem) if earlier else None
        self.instance = instance = Instance(problem) if same is None else same
        self.drives = tuple(drives)
        # Drives never change, so one that is the same object has the same trace.
        known = dict(earlier._known()) if earlier else {}
        for number, drive in enumerate(self.drives, 1):
            if id(drive) not in known and (fault := malformed(instance, drive)):
                fault = replace(fault, drive=number)
                raise QuestionError(
                    english("The plan does not fit its problem: %(why)s.", why=fault)
                )
        new = [drive for drive in self.drives if id(drive) not in known]
        for drive, traced in zip(new, trace(instance, new), strict=True):
            known[id(drive)] = traced, tuple(orders_of(traced))
        self.traced: list[TracedDrive] = [known[id(drive)][0] for drive in self.drives]
        self.chains: list[Chain] = [known[id(drive)][1] for drive in self.drives]
        self.drive_of: dict[int, int] = {}
        self.ride_of: dict[int, Order] = {}
        for number, chain in enumerate(self.chains):
            for order in chain:
                for booking in members(order):
                    if booking in self.drive_of:
                        raise QuestionError(
                            english(
                                "The plan has %(reference)s twice.",
                                reference=self.names([booking])[0],
                            )
                        )
                    self.drive_of[booking], self.ride_of[booking] = number, order
        # The bookings of the drives that are pinned or under way.
        self.fixed = {instance.number[r] for d in problem.fixed_drives for r in d.references}
        self.pinned = {
            self.drive_of[first]: drive
            for drive in problem.pinned_drives
            if drive.references and (first := instance.number[drive.references[0]]) in self.drive_of
        }
        self.extra_vehicles = {n for n, drive in self.pinned.items() if is_extra_vehicle(drive)}

    def _known(self) -> Iterable[tuple[int, tuple[TracedDrive, Chain]]]:
        return zip(map(id, self.drives), zip(self.traced, self.chains, strict=True), strict=True)

    @cached_property
    def open_drives(self) -> list[int]:
        closed = {self.drive_of.get(booking) for booking in self.fixed}
        return [number for number in range(len(self.drives)) if number not in closed]

    @cached_property
    def catalogue(self) -> Catalogue:
        catalogue = Catalogue(self.instance)
        catalogue.add_mixed(order for n in self.open_drives for order in self.chains[n])
        return catalogue

    def booking(self, reference: str) -> int:
        if not isinstance(reference, str) or reference not in self.instance.number:
            raise QuestionError(
                english(
                    "There is no booking %(reference)s in this problem.",
                    reference=f"{reference!r:.60}",
                )
            )
        return self.instance.number[reference]

    def names(self, bookings: Iterable[int]) -> tuple[str, ...]:
        return tuple(sorted(self.instance.bookings[booking].reference for booking in bookings))

    def unit(self, booking: int) -> tuple[int, ...]:
        """The booking, with those that must ride with it."""
        units = self.instance.pins.unit
        return tuple(np.flatnonzero(units == units[booking]).tolist())

    def others(self, numbers: Collection[int]) -> list[TracedDrive]:
        """The other drives that take one of their fleet's vehicles."""
        left_out = self.extra_vehicles.union(numbers)
        return [drive for number, drive in enumerate(self.traced) if number not in left_out]

    def faults(self, new: Sequence[TracedDrive], rest: Sequence[TracedDrive]) -> list[Violation]:
        """What the validator would hold against these drives, in a plan with the rest."""
        instance, fleets = self.instance, {drive.fleet for drive in new}
        drives = dict(enumerate([*new, *(drive for drive in rest if drive.fleet in fleets)]))
        found = [fault for drive in new for fault in broken_rules(instance, drive)]
        found += broken_pins(instance, dict(enumerate(new)))
        found += fleet_counts(instance, drives, excused=range(len(new), len(drives)))
        if taken := self.fixed.intersection(t.booking for drive in new for t in drive.trips):
            message = english("is in a drive that is pinned or under way")
            found.append(Violation(Rule.FIXED_DRIVE, message, references=self.names(taken)))
        return [replace(fault, drive=None) for fault in found]


def _as_it_holds(problem: Problem) -> Problem:
    """No pin holds for what is under way, and an answer's cost has no price on changes in it."""
    gone = {reference for drive in problem.drives_under_way for reference in drive.references}
    pins = {
        key: tuple(group for group in getattr(problem, key) if gone.isdisjoint(group))
        for key in ("keep_together", "keep_apart", "pinned_rides")
    }
    return problem.model_copy(update={**pins, "previous": None})
