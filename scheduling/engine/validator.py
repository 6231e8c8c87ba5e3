"""The judge of every plan. It reads the plan as written and knows nothing of the search."""

import math
from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from dataclasses import replace

from scheduling.engine.drive_rules import ROUNDING, broken_rules
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.occupancy import Occupancy
from scheduling.engine.pin_rules import broken_pins
from scheduling.engine.plan import Drive, Plan
from scheduling.engine.problem import PinnedDrive, is_extra_vehicle
from scheduling.engine.savings import savings
from scheduling.engine.trace import TracedDrive, trace
from scheduling.engine.violations import WAIVABLE, Rule, Violation


def validate(
    instance: Instance,
    plan: Plan,
    *,
    totals: bool = True,
    traces: Sequence[TracedDrive] | None = None,
) -> list[Violation]:
    """All that is wrong with the plan. Without `totals`, its km and cost may be out of date.

    A caller that has found its drives well formed, and has traced them, may give the `traces`.
    """
    faults, traced = _judge(instance, plan.drives, traces)
    found = [*_served_once(instance, plan), *faults]
    if totals and not found:
        found += _totals(instance, plan, traced)
    return found


def check_fixed_drives(instance: Instance) -> None:
    """Raise `ValueError` if no plan could be valid with the problem's own drives in it."""
    problem = instance.problem
    if faults := _judge(instance, problem.fixed_drives)[0]:
        fault, under_way = faults[0], len(problem.drives_under_way)
        position = (fault.drive or 1) - 1
        where = f"pinned_drives[{position - under_way}]"
        if position < under_way:
            where = f"drives_under_way[{position}]"
        advice = "; give the drive a reason to keep it anyway" if fault.rule in WAIVABLE else ""
        raise ValueError(f"{where}: {replace(fault, drive=None)}{advice}")


def _judge(
    instance: Instance, drives: Sequence[Drive], traces: Sequence[TracedDrive] | None = None
) -> tuple[list[Violation], list[TracedDrive]]:
    problem, found, sound = instance.problem, [], {}
    for number, drive in enumerate(drives, 1):
        if traces is None and (fault := malformed(instance, drive)):
            found.append(replace(fault, drive=number))
        else:
            sound[number] = drive
    traced = dict(zip(sound, traces or trace(instance, list(sound.values())), strict=True))

    # What is under way is a fact, and a planner's reason answers for a pinned drive.
    excused: dict[int, frozenset[Rule]] = {}
    counted = dict(traced)
    named = {reference for drive in problem.fixed_drives for reference in drive.references}
    alike = (
        (n, d) for n, d in enumerate(drives, 1) if named and not named.isdisjoint(d.references)
    )
    numbers = {_content(drive): number for number, drive in alike}
    for drive in problem.fixed_drives:
        if (position := numbers.get(_content(drive))) is None:
            message = english(
                "a drive that is pinned or under way is not in the plan as it was given"
            )
            found.append(Violation(Rule.FIXED_DRIVE, message, references=tuple(drive.references)))
        elif not isinstance(drive, PinnedDrive):
            excused[position] = frozenset(Rule)
        else:
            excused[position] = drive.excused
            if is_extra_vehicle(drive):
                counted.pop(position, None)

    for number, followed in traced.items():
        faults = (
            f for f in broken_rules(instance, followed) if f.rule not in excused.get(number, ())
        )
        found += [replace(fault, drive=number) for fault in faults]
    beyond = {number for number, rules in excused.items() if Rule.FLEET_COUNT in rules}
    found += fleet_counts(instance, counted, beyond)
    found += broken_pins(instance, traced)
    return found, list(traced.values())


def _content(drive: Drive) -> Hashable:
    stops = ((s.time.timestamp(), frozenset(s.pickup), frozenset(s.dropoff)) for s in drive.stops)
    return drive.carrier, drive.vehicle, *stops


def malformed(instance: Instance, drive: Drive) -> Violation | None:
    """What makes a drive impossible to follow at all."""
    if (drive.carrier, drive.vehicle) not in instance.fleets.number:
        return Violation(
            Rule.UNKNOWN_NAME,
            english("%(carrier)s has no %(vehicle)s", carrier=drive.carrier, vehicle=drive.vehicle),
        )
    if not drive.stops:
        return Violation(Rule.STOP, english("has no stops"))
    aboard: set[str] = set()
    for stop in drive.stops:
        named = stop.pickup + stop.dropoff
        if unknown := tuple(name for name in named if name not in instance.number):
            return Violation(Rule.UNKNOWN_NAME, english("no such booking"), references=unknown)
        if bool(stop.pickup) == bool(stop.dropoff):
            return Violation(
                Rule.STOP, english("a stop is either pick-ups or drop-offs"), references=named
            )
        ends = instance.start if stop.pickup else instance.end
        if len({ends[instance.number[name]] for name in named}) > 1:
            return Violation(Rule.STOP, english("one stop, but different places"), references=named)
        for name in named:
            if (name in aboard) == bool(stop.pickup):
                message = (
                    english("picked up twice")
                    if stop.pickup
                    else english("dropped off but not aboard")
                )
                return Violation(Rule.STOP_ORDER, message, references=(name,))
            aboard ^= {name}
    if aboard:
        return Violation(
            Rule.STOP_ORDER, english("never dropped off"), references=tuple(sorted(aboard))
        )
    return None


def _served_once(instance: Instance, plan: Plan) -> Iterator[Violation]:
    seen = Counter(reference for drive in plan.drives for reference in drive.references)
    for unplanned in plan.unplanned:
        seen[unplanned.reference] += 1
        if unplanned.reference not in instance.number:
            yield Violation(
                Rule.UNKNOWN_NAME, english("no such booking"), references=(unplanned.reference,)
            )
    for reference in instance.number:
        if seen[reference] != 1:
            message = english("is in the plan %(count)s times", count=seen[reference])
            yield Violation(Rule.SERVED_ONCE, message, references=(reference,))


def fleet_counts(
    instance: Instance, drives: dict[int, TracedDrive], excused: Container[int]
) -> Iterator[Violation]:
    fleets = instance.fleets
    for fleet, count in enumerate(fleets.count.tolist()):
        if count == math.inf:
            continue
        spans = {n: (d.leaves + ROUNDING, d.returns) for n, d in drives.items() if d.fleet == fleet}
        if all(n in excused for n in spans):
            continue
        out = Occupancy([*fleets.busy[fleet], *spans.values()])
        # A drive that is back as a limit begins may have been rounded past it.
        limits = [(start + ROUNDING, end, left) for start, end, left in fleets.limits[fleet]]
        found = (
            (out.peak(max(leaves, start), min(returns, end)) - has, n, has)
            for n, (leaves, returns) in spans.items()
            for start, end, has in [(-math.inf, math.inf, count), *limits]
            if n not in excused and start < returns and leaves < end
        )
        excess, number, has = max(found, default=(0, 0, 0))
        if excess > 0:
            carrier, vehicle = fleets.names[fleet]
            short = english(
                "%(carrier)s needs %(needs).0f of %(vehicle)s at once and has %(has).0f"
            )
            if has < count:
                short = english(
                    "%(carrier)s needs %(needs).0f of %(vehicle)s at once and has %(has).0f "
                    "available at that time"
                )
            facts = {"carrier": carrier, "vehicle": vehicle, "needs": has + excess, "has": has}
            yield Violation(Rule.FLEET_COUNT, short % facts, drive=number, excess=excess)


def _totals(instance: Instance, plan: Plan, drives: Sequence[TracedDrive]) -> Iterator[Violation]:
    true = savings(instance, drives)
    for name in ("km", "cost", "solo_km"):
        given, right = getattr(plan, name), getattr(true, name)
        if not math.isclose(given, right, rel_tol=1e-6, abs_tol=0.01):
            yield Violation(Rule.TOTALS, f"{name} is given as {given} but is {right:.2f}")
    if plan.lower_bound is not None and plan.lower_bound > true.cost + 0.01:
        yield Violation(Rule.TOTALS, "the lower bound is above the plan's own cost")
