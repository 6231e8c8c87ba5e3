"""From moves to places: the cheapest first, each with its vehicles and times."""

import heapq
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import islice

import numpy as np

from scheduling.engine.assignment import Yard
from scheduling.engine.disturbance import disturbance
from scheduling.engine.drafts import Drafts, draft
from scheduling.engine.english import english
from scheduling.engine.plan import Drive, Plan
from scheduling.engine.problem import Previous
from scheduling.engine.questions.answers import PickupChange, Place, QuestionError
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.moves import Move, Taken
from scheduling.engine.questions.vehicles import Option, allocate, beside, span
from scheduling.engine.trace import trace
from scheduling.engine.validator import malformed
from scheduling.engine.writeup import plan_of, write_up


def best_places(layout: Layout, booking: int, most: int) -> tuple[Place, ...]:
    unit = layout.unit(booking)
    if not layout.fixed.isdisjoint(unit):
        return ()
    taken = Taken(layout, unit)
    present = taken.present_spot()
    moves = taken.into_one_ride(taken.hosts(layout.open_drives))
    return tuple(islice(places(taken, (move for move in moves if move.spot != present)), most))


def places(taken: Taken, moves: Iterable[Move]) -> Iterator[Place]:
    """The best place at each spot, cheapest first."""
    layout, catalogue, tried = taken.layout, taken.catalogue, list(moves)
    possible = np.isfinite(catalogue.cheapest([move.chain for move in tried]))
    tried = [tried[n] for n in np.flatnonzero(possible)]
    if not tried:
        return
    number: dict[Chain, int] = {}
    for move in tried:
        for chain in (move.chain, *move.host.rest):
            number.setdefault(chain, len(number))
    drafts, owners = draft(layout.instance, catalogue.rides, catalogue.rows(list(number)))
    bounds = np.searchsorted(owners, np.arange(len(number) + 1)).tolist()
    costs = drafts.cost.tolist()

    @cache
    def options(chain: Chain) -> list[Option]:
        rows = np.arange(bounds[number[chain]], bounds[number[chain] + 1])
        columns = [getattr(drafts, name)[rows].tolist() for name in Option._fields[1:]]
        return [Option(*values) for values in zip(rows.tolist(), *columns, strict=True)]

    def receiver(move: Move) -> list[int]:
        drive = move.host.drive
        return [] if drive is None or drive in taken.sources else [drive]

    def rank(move: Move, cost: float) -> tuple[float, float]:
        saved = sum(layout.traced[n].cost for n in receiver(move))
        bother = catalogue.bother(move.chain) - catalogue.bother(_valid(taken, move.host.chain))
        return round(cost - saved, 6), round(bother, 6)

    # A move waits at its cost with vehicles plenty. Only if that comes up does it get real ones.
    queue: list[tuple[tuple[float, float], int, list[Option] | None]] = [
        (rank(move, sum(costs[bounds[number[c]]] for c in (move.chain, *move.host.rest))), n, None)
        for n, move in enumerate(tried)
    ]
    heapq.heapify(queue)
    yard = Yard(beside(layout.instance, layout.others(taken.sources)))
    done: set[Hashable] = set()
    while queue:
        _, n, chosen = heapq.heappop(queue)
        if (move := tried[n]).spot in done:
            continue
        if chosen is None:
            freed = [span(layout.traced[drive]) for drive in receiver(move)]
            for out in freed:
                yard.put(*out, vehicles=-1)
            chosen = allocate(yard, [options(chain) for chain in (move.chain, *move.host.rest)])
            for out in freed:
                yard.put(*out)
            if chosen:
                heapq.heappush(queue, (rank(move, sum(o.cost for o in chosen)), n, chosen))
            continue
        picked = drafts.take(np.array([option.row for option in chosen]))
        picked = picked.leaving(np.array([option.leaves for option in chosen]))
        if place := _written(taken, move, picked, sorted([*taken.sources, *receiver(move)])):
            done.add(move.spot)
            yield place


def applied(layout: Layout, place: Place) -> Plan:
    instance = layout.instance
    replaced = [n for n, drive in enumerate(layout.drives) if drive in place.replaces]
    kept = [drive for n, drive in enumerate(layout.drives) if n not in replaced]
    moved = {reference for drive in place.drives for reference in drive.references}
    if (
        len(replaced) != len(place.replaces)
        or any(moved.intersection(drive.references) for drive in kept)
        or any(malformed(instance, drive) for drive in place.drives)
        or layout.faults(trace(instance, place.drives), layout.others(replaced))
    ):
        raise QuestionError(english("The plan has changed since this place was found. Ask again."))
    return plan_of(instance, "edited", [*kept, *place.drives])


def _valid(taken: Taken, chain: Chain) -> Chain:
    return tuple(order for order in chain if order in taken.catalogue.row)


def _written(taken: Taken, move: Move, drafts: Drafts, replaced: Sequence[int]) -> Place | None:
    """`None` if the validator objects, as it may when times are rounded to the second."""
    layout, instance = taken.layout, taken.layout.instance
    rest, names = layout.others(replaced), layout.names(taken.bookings)
    drives = write_up(beside(instance, rest), taken.catalogue.rides, drafts)
    drives.sort(key=lambda drive: names[0] not in drive.references)
    new, old = trace(instance, drives), [layout.traced[n] for n in replaced]
    if layout.faults(new, rest):
        return None
    replaces = tuple(layout.drives[n] for n in replaced)
    known = instance.problem.model_copy(update={"previous": Previous(drives=replaces)})
    changes, before = disturbance(known, drives), _pickups(replaces)
    return Place(
        kind=move.kind,
        references=names,
        joins=layout.names(move.joins),
        drives=tuple(drives),
        replaces=replaces,
        cost_change=round(sum(d.cost for d in new) - sum(d.cost for d in old), 3) + 0.0,
        km_change=round(sum(d.km for d in new) - sum(d.km for d in old), 3) + 0.0,
        changed_pickups=tuple(
            PickupChange(reference, before.get(reference), time)
            for reference, time in sorted(_pickups(drives).items())
            if reference in changes.changed_pickups or reference not in before
        ),
        changed_carriers=tuple(changes.changed_carriers),
    )


def _pickups(drives: Iterable[Drive]) -> dict[str, datetime]:
    return {name: stop.time for drive in drives for stop in drive.stops for name in stop.pickup}
