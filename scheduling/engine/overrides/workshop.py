"""Writing drives from chains of rides, with as little change and as few broken rules as can be."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from scheduling.engine.adoption import Order
from scheduling.engine.english import english
from scheduling.engine.overrides.flags import Waiver
from scheduling.engine.overrides.timetable import Times, Timetable
from scheduling.engine.plan import Drive
from scheduling.engine.questions.answers import Customer, QuestionError
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.obstacles import OF_THE_FLEET
from scheduling.engine.questions.orders import members
from scheduling.engine.questions.trial import Workbench, untimed
from scheduling.engine.questions.vehicles import by_room, costs_by_fleet, load
from scheduling.engine.trace import TracedDrive, trace
from scheduling.engine.violations import WAIVABLE, Rule, Violation

# An override replaces the pins on what it changes.
REPLACED = (Rule.PINNED_RIDE, Rule.FIXED_DRIVE)


@dataclass(frozen=True)
class Wish:
    """How a drive should be written."""

    # The drive whose place it takes, and the fleet that it has if there is no cause to change.
    succeeds: Drive | None = None
    like: Drive | None = None
    # These must be.
    carrier: str | None = None
    vehicle: str | None = None
    pinned: bool = False
    # These carriers only if no other has such a vehicle.
    not_with: frozenset[str] = frozenset()
    # Rides that are not loose keep their times, also if the drive then breaks a rule.
    keeps_times: bool = False


@dataclass(frozen=True)
class Written:
    chain: Chain
    drive: Drive
    cost: float
    pinned: bool
    # What it breaks that nobody has answered for, and what somebody has.
    new: tuple[Violation, ...]
    waived: tuple[Waiver, ...]
    # Whose time a planner has set.
    shifted: tuple[str, ...]
    customers: tuple[Customer, ...]

    @property
    def rules(self) -> tuple[Rule, ...]:
        broken = (*self.new, *(waiver.violation for waiver in self.waived))
        return tuple(sorted({violation.rule for violation in broken}))

    @property
    def own_faults(self) -> list[Violation]:
        """Those that no other fleet would mend."""
        return [violation for violation in self.new if violation.rule not in OF_THE_FLEET]


def harm(violations: Sequence[Violation]) -> tuple[float, ...]:
    """Lower is better: what is impossible, then missed airport times, promises, and the rest."""

    def over(rules: Collection[Rule]) -> float:
        return round(sum(max(v.excess or 0, 0.1) for v in violations if v.rule in rules), 1)

    impossible = sum(violation.rule not in WAIVABLE for violation in violations)
    return impossible, over([Rule.AIRPORT_TIME]), over([Rule.EXTRA, Rule.WAIT]), over(WAIVABLE)


class Workshop:
    """A plan under the planner's hands. Its drives keep their vehicles until they are opened."""

    def __init__(self, layout: Layout, waivers: Sequence[Waiver]) -> None:
        self.layout, self.instance, self._waivers = layout, layout.instance, waivers
        self._bench = Workbench(layout, layout.others(()))
        self.opened: list[int] = []
        self.written: list[tuple[Written, TracedDrive]] = []
        self.timetable = Timetable(self.instance)

    def open(self, number: int) -> Wish:
        """Take the drive out of the plan, and say how to write what succeeds it."""
        layout, drive = self.layout, self.layout.drives[number]
        self.opened.append(number)
        if number not in layout.extra_vehicles:
            self._bench.take_off(layout.traced[number])
        self.timetable.learn(layout, number)
        pinned = number in layout.pinned
        return Wish(drive, drive, carrier=drive.carrier if pinned else None, pinned=pinned)

    def put(self, written: Written) -> None:
        traced = trace(self.instance, [written.drive])[0]
        self.written.append((written, traced))
        if Rule.FLEET_COUNT not in written.rules:
            self._bench.put(traced)

    def best(
        self,
        chains: Iterable[Chain],
        wish: Wish,
        *,
        loose: Collection[Order] = (),
        fixed: Times | None = None,
    ) -> Written:
        """The best of these chains. If times must move, those of the `loose` rides go first."""
        chains, allowed = list(chains), self._allowed(wish)
        shape = trace(self.instance, [untimed(self.instance, chains[0], allowed[0])])[0]
        roomiest = by_room(self.instance.fleets, *load(self.instance, shape)).tolist()
        fits = np.isfinite(costs_by_fleet(self.instance, shape))
        able = [f for f in allowed if fits[f]] or [min(allowed, key=roomiest.index)]

        def on(fleet: int, chain: Chain) -> Written:
            return self._timed(chain, fleet, wish, loose, fixed or {})

        tried = (on(able[0], chain) for chain in chains)
        first = min(tried, key=lambda one: (harm(one.own_faults), round(one.cost, 6)))
        found = []
        for fleet in self._by_preference(able, first.drive, wish):
            found.append(first if fleet == able[0] else on(fleet, first.chain))
            if len(found[-1].own_faults) == len(found[-1].new):
                break
        return min(found, key=lambda one: harm(one.new))

    def _allowed(self, wish: Wish) -> list[int]:
        """The fleets that may do it, with those of the carrier that it had first."""
        names = self.instance.fleets.names
        allowed = [
            fleet
            for fleet, (carrier, vehicle) in enumerate(names)
            if wish.carrier in (None, carrier) and wish.vehicle in (None, vehicle)
        ]
        if not allowed:
            raise QuestionError(_lacking(wish.carrier, wish.vehicle))
        allowed = [fleet for fleet in allowed if names[fleet][0] not in wish.not_with] or allowed
        had = wish.like.carrier if wish.like else None
        return sorted(allowed, key=lambda fleet: names[fleet][0] != had)

    def _by_preference(self, able: list[int], drive: Drive, wish: Wish) -> list[int]:
        names = self.instance.fleets.names
        costs = costs_by_fleet(self.instance, trace(self.instance, [drive])[0]).round(6)
        had = (wish.like.carrier, wish.like.vehicle) if wish.like else (None, None)

        def rank(fleet: int) -> tuple[bool, bool, float]:
            other = names[fleet] != had
            # With a pin the vehicle was the planner's choice too.
            return names[fleet][0] != had[0], other and bool(wish.carrier), costs[fleet]

        return sorted(able, key=rank)

    def _timed(
        self, chain: Chain, fleet: int, wish: Wish, loose: Collection[Order], fixed: Times
    ) -> Written:
        drive = untimed(self.instance, chain, fleet)
        own = self.layout.names(booking for order in fixed for booking in members(order))
        found: list[Written] = []
        for times in self.timetable.choices(chain, loose, fixed, wish.keeps_times):
            written = self._judged(chain, drive, times, wish)
            # A time that is set by hand may push other rides only within their promises.
            pushed = any(not set(v.references) <= set(own) for v in written.new)
            if not (found and fixed and pushed):
                found.append(written)
            if not written.rules:
                break
        best = min(found, key=lambda one: (harm(one.new), harm([w.violation for w in one.waived])))
        if best.shifted and not fixed and any(harm(best.new)[:2]):
            # An earlier time by hand gives way only to what is impossible, or to a flight.
            free = replace(self._judged(chain, drive, {}, wish), shifted=())
            return min(best, free, key=lambda one: harm(one.new)[:2])
        return best

    def _judged(self, chain: Chain, drive: Drive, times: dict[int, float], wish: Wish) -> Written:
        trial = self._bench.trial(drive, times)
        assert trial.drive
        new, waived = [], []
        for violation in trial.violations:
            covering = (w for w in self._waivers if w.covers(violation, trial.drive, wish.succeeds))
            if waiver := next(covering, None):
                waived.append(replace(waiver, violation=violation))
            elif violation.rule not in REPLACED:
                new.append(violation)
        shifted = self.layout.names(
            {b for order in chain for b in order} & self.timetable.by_hand.keys()
        )
        return Written(
            chain,
            trial.drive,
            trial.cost,
            wish.pinned,
            tuple(new),
            tuple(waived),
            shifted,
            trial.customers,
        )


def _lacking(carrier: str | None, vehicle: str | None) -> str:
    if carrier and vehicle:
        return english(
            "%(carrier)s has no %(vehicle)s in this plan.", carrier=carrier, vehicle=vehicle
        )
    if carrier:
        return english("%(carrier)s has no vehicle in this plan.", carrier=carrier)
    if vehicle:
        return english("No carrier has a %(vehicle)s in this plan.", vehicle=vehicle)
    return english("No carrier has a vehicle in this plan.")
