"""Why two bookings are not in one ride or, if their directions differ, in one drive."""

from collections.abc import Iterator
from itertools import islice, product

from scheduling.engine.english import english
from scheduling.engine.questions.answers import Place, QuestionError, Together, Verdict
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.moves import Taken
from scheduling.engine.questions.obstacles import nearest
from scheduling.engine.questions.orders import members, own_orders
from scheduling.engine.questions.places import places
from scheduling.engine.questions.sentences import already, impossible, not_directly, possible
from scheduling.engine.violations import Rule, Violation

Group = tuple[int, ...]


def why_not_together(layout: Layout, a: int, b: int) -> Together:
    if a == b:
        raise QuestionError(
            english(
                "%(reference)s is named twice; give two bookings.", reference=layout.names([a])[0]
            )
        )
    a, b = sorted((a, b))
    names, matching = layout.names((a, b)), bool(layout.instance.to[a] != layout.instance.to[b])
    where = layout.drive_of if matching else layout.ride_of
    if a in where and where[a] == where.get(b):
        return Together(Verdict.TOGETHER, matching, already(names, matching))

    units = layout.unit(a), layout.unit(b)
    if layout.fixed.isdisjoint(units[0] + units[1]):
        ways = (_matched if matching else _combined)(layout, a, b)
        if place := min(ways, key=_rank, default=None):
            sentence = possible(layout.instance.fleets, names, matching, place)
            return Together(Verdict.POSSIBLE, matching, sentence, place=place)

    one_ride = not matching or units[0] == units[1]
    trial = nearest(layout, [sorted({*units[0], *units[1]})] if one_ride else units)
    left_behind = Violation(
        Rule.FLEET_COUNT, english("no vehicle is free for the rides they leave behind")
    )
    violation = trial.violations[0] if trial.violations else left_behind
    only_a_gap = {fault.rule for fault in trial.violations} == {Rule.DRIVER_WAIT}
    if only_a_gap and layout.instance.max_rides_per_drive > 2:
        sentence = not_directly(names, violation)
    else:
        sentence = impossible(names, matching, violation)
    return Together(Verdict.IMPOSSIBLE, matching, sentence, violation=violation, nearest=trial)


def _rank(place: Place) -> tuple[float, int, int]:
    return round(place.cost_change, 2), len(place.changed_pickups), len(place.references)


def _parties(layout: Layout, booking: int) -> list[Group]:
    """A booking can move without those that it happens to ride with, or with them."""
    unit = layout.unit(booking)
    ride = members(layout.ride_of.get(booking, ()))
    return list(dict.fromkeys([unit, tuple(sorted({*unit, *ride}))]))


def _combined(layout: Layout, a: int, b: int) -> Iterator[Place]:
    """Both are taken out and put down anywhere, which includes the ride that either came from."""
    instance = layout.instance
    ones, others = _parties(layout, a), _parties(layout, b)
    for group in dict.fromkeys(frozenset(x + y) for x, y in product(ones, others)):
        if len(group) <= instance.max_bookings_per_ride:
            taken = Taken(layout, group)
            # Whole rides only move within their own drives: anything more is a new plan.
            small = group == frozenset(ones[0] + others[0])
            hosts = taken.hosts(layout.open_drives if small else taken.sources)
            yield from islice(places(taken, taken.into_one_ride(hosts)), 1)


def _matched(layout: Layout, a: int, b: int) -> Iterator[Place]:
    for mover, other in ((a, b), (b, a)):
        if other in layout.drive_of and other not in layout.unit(mover):
            taken = Taken(layout, layout.unit(mover))
            parts = taken.hosts([layout.drive_of[other]])
            hosts = [host for host in parts if any(other in order for order in host.chain)]
            yield from islice(places(taken, taken.into_one_ride(hosts)), 1)
    for groups in product(_parties(layout, a), _parties(layout, b)):
        if set(groups[0]).isdisjoint(groups[1]):
            taken = Taken(layout, groups[0] + groups[1])
            rides = [taken.catalogue.add(own_orders(layout.instance, g, few=True)) for g in groups]
            yield from islice(places(taken, taken.as_rides(taken.hosts(taken.sources), rides)), 1)
