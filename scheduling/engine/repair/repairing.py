"""The order of a repair: what has left, what still holds, what can be mended, and the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scheduling.engine.adoption import Order
from scheduling.engine.drive_rules import broken_rules
from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.overrides.carrying import Carried, pin_notes, still_answered, still_valid
from scheduling.engine.overrides.mending import mended, sound_rides
from scheduling.engine.overrides.outcome import outcome
from scheduling.engine.overrides.workshop import Wish, Workshop
from scheduling.engine.plan import Drive
from scheduling.engine.problem import PinnedDrive, Problem, is_extra_vehicle
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import members
from scheduling.engine.questions.remains import stripped
from scheduling.engine.repair.backups import back_up, quiet_place
from scheduling.engine.repair.damage import Damage
from scheduling.engine.repair.situation import GIVEN_UP_MINUTES, Situation
from scheduling.engine.repair.under_way import as_they_go_on
from scheduling.engine.validator import fleet_counts
from scheduling.engine.violations import Rule, Violation

REASON = english("A repair found no taxi that is free and in time.")
# Looking for a place takes some 30 ms a ride. Past these, rides get a back-up taxi each.
MOST_SEARCHES = 40


@dataclass(frozen=True, kw_only=True)
class Repaired(Carried):
    """Its problem has as drives under way only those that break a rule."""

    # The same with the clock, and with every drive that has left: what a search must keep to.
    timed: Problem


def repaired(old: Layout, problem: Problem, situation: Situation) -> Repaired:
    """`problem` has today's bookings and settings, and no pins."""
    damage = Damage(old, Instance(problem), situation)
    instance, before = damage.instance, old.instance.problem
    left = [n for n in range(len(old.drives)) if damage.has_left(n)]
    going_on, loose = as_they_go_on(damage, left)
    pins = {n: pin for n, pin in old.pinned.items() if going_on.get(n) is old.drives[n]}
    extra = {n: pin for n, pin in pins.items() if is_extra_vehicle(pin)}
    start = {
        "now": situation.soonest,
        "drives_under_way": tuple(drive for n, drive in going_on.items() if n not in extra),
        "pinned_drives": tuple(map(_after_its_time, extra.values())),
        "keep_apart": tuple(p for p in before.keep_apart if set(p) <= instance.number.keys()),
    }
    layout = Layout(problem.model_copy(update=start), list(going_on.values()))

    to_come = sorted(
        set(range(len(old.drives))).difference(left), key=lambda n: n not in old.pinned
    )
    layout, more = _mend(damage, layout, to_come)
    waiting = {old.instance.bookings[booking].reference for booking in old.drive_of}
    known = waiting.union(name for name in old.instance.number if name not in damage.changed)
    added = [(n, n) for name, n in instance.number.items() if name not in known]
    layout, breaches = _find_taxis(damage, layout, [*loose, *more, *added])

    final = _to_keep(problem, layout, list(going_on.values()), list(pins.values()))
    drives = list(layout.drives)
    notes = pin_notes(_pins_to_come(old, left), final, drives)
    moved = layout.names({booking for order in (*loose, *more) for booking in order})
    return Repaired(
        final, drives, list(notes), moved, tuple(breaches), timed=layout.instance.problem
    )


def _after_its_time(pin: PinnedDrive) -> PinnedDrive:
    """An extra vehicle stays pinned when it has left, or it would count against its fleet."""
    return pin.model_copy(update={"waives": tuple(sorted(pin.excused | {Rule.AVAILABLE_HOURS}))})


def _by_a_planner(pin: PinnedDrive) -> bool:
    """A repair pins a back-up taxi only because nothing else can hold a flagged drive."""
    return pin.reason != REASON


def _mend(damage: Damage, layout: Layout, to_come: list[int]) -> tuple[Layout, list[Order]]:
    old, problem = damage.old, layout.instance.problem
    answered = still_answered(old, damage.changed)
    willing = [number for number in to_come if not damage.is_dropped(number)]
    kept = still_valid(old, willing, layout, answered)
    pins = (*problem.pinned_drives, *(old.pinned[n] for n in kept if n in old.pinned))
    problem = problem.model_copy(update={"pinned_drives": pins})
    drives = [*layout.drives, *(old.drives[number] for number in kept)]
    shop, loose = Workshop(Layout(problem, drives, layout), answered), []
    broken = sorted(set(to_come).difference(kept), key=lambda n: old.traced[n].leaves)
    for number in broken if len(shop.instance.fleets) else ():
        loose += _rewrite(damage, shop, number)
    result = outcome(shop, old.instance.problem.pinned_rides, problem.keep_apart)
    return Layout(result.problem(), result.drives, shop.layout), loose


def _rewrite(damage: Damage, shop: Workshop, number: int) -> list[Order]:
    """Puts down what can stay of a drive, and gives the rides that cannot."""
    drive, chain = damage.old.drives[number], damage.learn(shop, number)
    if not chain:
        return []
    refusing = damage.situation.refusing(drive.references) if damage.is_dropped(number) else ()
    stays = any(c == drive.carrier for c, _ in shop.instance.fleets.names) and not refusing
    pinned = stays and number in damage.old.pinned and _by_a_planner(damage.old.pinned[number])
    wish = Wish(drive, drive, drive.carrier if pinned else None, None, pinned, keeps_times=True)
    wish = replace(wish, not_with=damage.situation.refusing(drive.references))
    leaving = damage.numbers(damage.changed.keys() & set(drive.references))

    whole = shop.best([chain], wish, loose=[o for o in chain if not leaving.isdisjoint(o)])
    if other_settings := bool(whole.own_faults) and not damage.is_hit(number):
        # Travel times or limits have changed, and then any pick-up may have to.
        whole = shop.best([chain], replace(wish, keeps_times=False))
    if not whole.new and (other_settings or not damage.moves_one_earlier(whole.drive)):
        shop.put(whole)
        return []
    loose, chain = damage.parties(chain, leaving), stripped(chain, leaving)
    damage.hold(shop, chain)
    for part in mended(shop, chain, wish):
        if part.new:
            loose += part.chain
        else:
            shop.put(part)
    return loose


def _find_taxis(
    damage: Damage, layout: Layout, loose: Sequence[Order]
) -> tuple[Layout, list[Violation]]:
    """The most urgent first."""
    instance, situation = layout.instance, damage.situation
    oldest = instance.minutes(situation.now) - GIVEN_UP_MINUTES
    if not len(instance.fleets):
        return layout, []
    shop = Workshop(layout, [])
    breaches: list[Violation] = []
    rides = [ride for order in loose for ride in sound_rides(shop, order, Wish())]
    rides = [ride for ride in rides if instance.airport_time[ride[0]] > oldest]
    for turn, order in enumerate(sorted(rides, key=lambda o: (instance.airport_time[o[0]], o))):
        shop, names = Workshop(layout, []), layout.names(members(order))
        damage.hold(shop, (order,))
        own = back_up(shop, order, Wish(not_with=situation.refusing(names)))
        if own is None:
            continue
        below = float("inf") if own.new else own.cost - situation.least_gain
        searches = turn < MOST_SEARCHES or own.new
        if searches and (other := quiet_place(layout, order, damage, below)):
            shop = other
        else:
            shop.put(own)
            breaches += own.new
        problem = layout.instance.problem
        result = outcome(shop, problem.pinned_rides, problem.keep_apart)
        layout = Layout(result.problem(REASON), result.drives, layout)
    return layout, breaches


def _to_keep(
    problem: Problem, layout: Layout, left: list[Drive], pins: list[PinnedDrive]
) -> Problem:
    """Without the clock, so that the plan stays valid and can be edited like any other."""
    done, timeless = layout.instance.problem, Layout(problem, layout.drives)
    instance, traced = timeless.instance, timeless.traced

    def position(drive: Drive) -> int:
        return timeless.drive_of[timeless.booking(drive.references[0])]

    pinned = {position(pin): pin for pin in (*done.pinned_drives, *pins)}
    excused = {n: pin.excused for n, pin in pinned.items()}
    facts = {
        n
        for n in map(position, left)
        if any(fault.rule not in excused.get(n, ()) for fault in broken_rules(instance, traced[n]))
    }
    extra = {n for n, pin in pinned.items() if is_extra_vehicle(pin) and n not in facts}
    counted = {n: drive for n, drive in enumerate(traced) if n not in extra}
    to_come = counted.keys() - set(map(position, left))
    while beyond := list(fleet_counts(instance, counted, facts | to_come)):
        facts.update(violation.drive or 0 for violation in beyond)
    fixed = {
        "pinned_drives": tuple(pin for n, pin in pinned.items() if n not in facts),
        "drives_under_way": tuple(timeless.drives[n] for n in sorted(facts)),
    }
    rest = {key: getattr(done, key) for key in ("pinned_rides", "keep_apart")}
    return problem.model_copy(update=rest | fixed)


def _pins_to_come(old: Layout, left: list[int]) -> Problem:
    """The old problem without the pins on what has left, as these no longer matter."""
    gone = {name for number in left for name in old.drives[number].references}
    problem = old.instance.problem
    pins = {
        "pinned_drives": tuple(
            d for d in problem.pinned_drives if _by_a_planner(d) and gone.isdisjoint(d.references)
        ),
        "pinned_rides": tuple(ride for ride in problem.pinned_rides if gone.isdisjoint(ride)),
    }
    return problem.model_copy(update=pins)
