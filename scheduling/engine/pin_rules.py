"""The planner's decisions that a plan must keep."""

from collections.abc import Iterator, Mapping

from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.trace import TracedDrive
from scheduling.engine.violations import Rule, Violation


def broken_pins(instance: Instance, drives: Mapping[int, TracedDrive]) -> Iterator[Violation]:
    """What is under way can no longer be changed, so no pin holds for it."""
    problem = instance.problem
    gone = {reference for drive in problem.drives_under_way for reference in drive.references}
    ride_of: dict[str, frozenset[str]] = {}
    drive_of: dict[str, int] = {}
    for number, drive in drives.items():
        carrier = instance.fleets.names[drive.fleet][0]
        for ride in drive.rides:
            bookings = [instance.bookings[booking] for booking in ride]
            names = frozenset(booking.reference for booking in bookings)
            ride_of |= dict.fromkeys(names, names)
            drive_of |= dict.fromkeys(names, number)
            for booking in bookings:
                if booking.carrier not in (None, carrier) and booking.reference not in gone:
                    message = english(
                        "is pinned to %(carrier)s, not %(firm)s",
                        carrier=booking.carrier,
                        firm=carrier,
                    )
                    yield Violation(Rule.PINNED_CARRIER, message, number, (booking.reference,))

    for rule, message, groups, kept in (
        (
            Rule.KEEP_APART,
            english("must be kept apart"),
            problem.keep_apart,
            lambda g, r: not r >= g,
        ),
        (
            Rule.KEEP_TOGETHER,
            english("must ride together"),
            problem.keep_together,
            lambda g, r: r >= g,
        ),
        (
            Rule.PINNED_RIDE,
            english("must stay in their pinned ride, with nobody else"),
            problem.pinned_rides,
            lambda g, r: r == g,
        ),
    ):
        for group in groups:
            planned = [reference for reference in group if reference in ride_of]
            if planned and gone.isdisjoint(group) and not kept(set(group), ride_of[planned[0]]):
                yield Violation(rule, message, drive_of[planned[0]], group)
