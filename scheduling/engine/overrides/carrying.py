"""Carrying a plan and its pins over to a problem in which bookings or settings have changed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from scheduling.engine.assignment import Yard
from scheduling.engine.difference import difference
from scheduling.engine.drive_rules import broken_rules
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.overrides.flags import Waiver, waivers
from scheduling.engine.overrides.mending import mended
from scheduling.engine.overrides.outcome import outcome
from scheduling.engine.overrides.workshop import Wish, Workshop
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.remains import stripped
from scheduling.engine.questions.vehicles import beside, span
from scheduling.engine.remainder import remainder
from scheduling.engine.solo import solo_drives
from scheduling.engine.trace import trace
from scheduling.engine.validator import malformed
from scheduling.engine.violations import Rule, Violation

# What a version keeps beside its bookings and settings.
PINS = ("pinned_drives", "pinned_rides", "keep_apart", "drives_under_way")


@dataclass(frozen=True)
class Carried:
    # With the pins that still hold. The drives are a valid plan for it.
    problem: Problem
    drives: list[Drive]
    # For the planner: each pin that could not be kept as it was.
    notes: list[str]
    # Only of a repair: who was taken off a drive, and what its back-up taxis cannot help breaking.
    moved: tuple[str, ...] = ()
    breaches: tuple[Violation, ...] = ()


def carried(
    old: Layout, problem: Problem, *, only_pins: bool = False, last: Collection[int] = ()
) -> Carried:
    """Drives that are still valid stay as they are, and others change as little as they can.

    A new booking, or one that no longer fits where it was, gets a drive of its own. With
    `only_pins` so do all bookings of a broken drive without a pin, as a search is to follow.
    Where vehicles are short, the `last` drives are the first to lose theirs.
    """
    before, instance = old.instance.problem, Instance(problem)
    changed = changed_bookings(old.instance, instance)
    answered = still_answered(old, changed)
    apart = tuple(pair for pair in before.keep_apart if all(n in instance.number for n in pair))
    done = Layout(problem.model_copy(update={"keep_apart": apart}), ())

    with_rides = {old.drive_of.get(old.booking(ride[0])) for ride in before.pinned_rides}
    others = [number for number in range(len(old.drives)) if number not in old.pinned]
    free = sorted((n for n in others if n not in with_rides), key=lambda n: n in last)
    # Vehicles go to what is pinned first.
    for group in sorted(old.pinned), [n for n in others if n in with_rides], free:
        kept = still_valid(old, group, done, answered)
        pins = (
            *done.instance.problem.pinned_drives,
            *(old.pinned[n] for n in kept if n in old.pinned),
        )
        problem = done.instance.problem.model_copy(update={"pinned_drives": pins})
        shop = Workshop(
            Layout(problem, [*done.drives, *(old.drives[n] for n in kept)], done), answered
        )
        if len(instance.fleets) and not (only_pins and group is free):
            for number in sorted(set(group).difference(kept)):
                _rewrite(shop, old, number, changed)
        result = outcome(shop, before.pinned_rides if group is free else (), apart)
        done = Layout(result.problem(), result.drives, shop.layout)

    problem, drives = done.instance.problem, list(done.drives)
    if left := done.names(set(range(len(instance))) - done.drive_of.keys()):
        drives += solo_drives(Instance(remainder(done.instance, left, done.others(()))))
    return Carried(problem, drives, list(pin_notes(before, problem, drives)))


def changed_bookings(old: Instance, new: Instance) -> dict[str, bool]:
    """The bookings that differ, each with whether its flight does."""
    found = {}
    for now in new.bookings:
        if now.reference in old.number:
            then = old.bookings[old.number[now.reference]]
            if now.model_copy(update={"promise": then.promise}) != then:
                flights = [(b.direction, b.airport, b.time) for b in (then, now)]
                found[now.reference] = flights[0] != flights[1]
    return found


def still_answered(old: Layout, changed: Mapping[str, bool]) -> list[Waiver]:
    return [waiver for waiver in waivers(old) if not _lapsed(waiver, changed)]


def _lapsed(waiver: Waiver, changed: Mapping[str, bool]) -> bool:
    """A reason was for the booking as it was. A wait is harmless while the flight is the same."""
    flights = [changed[name] for name in waiver.violation.references if name in changed]
    return any(flights) if waiver.violation.rule == Rule.WAIT else bool(flights)


def still_valid(old: Layout, group: list[int], done: Layout, answered: list[Waiver]) -> list[int]:
    instance = done.instance
    sound = [number for number in group if not malformed(instance, old.drives[number])]
    yard, kept = Yard(beside(instance, done.others(()))), []
    for number, traced in zip(sound, trace(instance, [old.drives[n] for n in sound]), strict=True):
        drive = old.drives[number]
        faults = broken_rules(instance, traced)
        if all(any(w.covers(fault, drive, drive) for w in answered) for fault in faults) and (
            number in old.extra_vehicles or yard.take(*span(traced))
        ):
            kept.append(number)
    return kept


def _rewrite(shop: Workshop, old: Layout, number: int, changed: Mapping[str, bool]) -> None:
    """What gets no valid drive here is left out."""
    instance, drive = shop.instance, old.drives[number]
    if not (
        chain := shop.timetable.learn(old, number, [name for name in changed if changed[name]])
    ):
        return
    leaving = {instance.number[name] for name in drive.references if name in changed}
    pinned = number in old.pinned and any(c == drive.carrier for c, _ in instance.fleets.names)
    wish = Wish(drive, drive, carrier=drive.carrier if pinned else None, pinned=pinned)
    loose = [order for order in chain if not leaving.isdisjoint(order)]
    if not (whole := shop.best([chain], wish, loose=loose)).new:
        return shop.put(whole)
    for part in mended(shop, stripped(chain, leaving) if whole.own_faults else chain, wish):
        if not part.new:
            shop.put(part)
            continue
        # The pinned carrier cannot do it any more.
        for other in mended(shop, part.chain, replace(wish, carrier=None, pinned=False)):
            if not other.new:
                shop.put(other)


def pin_notes(before: Problem, after: Problem, drives: list[Drive]) -> Iterator[str]:
    present = {booking.reference for booking in after.bookings}
    still = {reference for drive in after.pinned_drives for reference in drive.references}
    for drive in before.pinned_drives:
        names = [name for name in drive.references if name in present]
        if names and drive not in after.pinned_drives:
            fate = english("The pinned drive of %(references)s no longer held, and lost its pin.")
            if still.intersection(names):
                fate = english(
                    "The pinned drive of %(references)s no longer held, and was adjusted."
                )
            successors = (one for one in drives if not set(names).isdisjoint(one.references))
            moves = (
                english(
                    "%(reference)s is picked up at %(new)s, not %(old)s.",
                    reference=c.reference,
                    new=f"{c.after.pickup:%H:%M}",
                    old=f"{c.before.pickup:%H:%M}",
                )
                for c in difference({0: drive}, dict(enumerate(successors, 1))).customers
                if c.before and c.after and c.minutes_later
            )
            yield " ".join([fate % {"references": ", ".join(names)}, *moves])
    for ride in before.pinned_rides:
        names = [name for name in ride if name in present]
        if names and tuple(sorted(names)) not in after.pinned_rides:
            yield english(
                "The pinned ride of %(references)s no longer held, and lost its pin.",
                references=", ".join(ride),
            )
