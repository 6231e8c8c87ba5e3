"""What a planner could do instead: other places for a booking, and other fleets for a drive."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scheduling.engine.assignment import Yard
from scheduling.engine.drive_rules import switched_off
from scheduling.engine.english import english
from scheduling.engine.overrides import commands
from scheduling.engine.overrides.editing import override
from scheduling.engine.overrides.outcome import Outcome
from scheduling.engine.questions.answers import Place, PlaceKind, QuestionError, Together
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.moves import Taken
from scheduling.engine.questions.places import best_places, places
from scheduling.engine.questions.together import why_not_together
from scheduling.engine.questions.vehicles import beside, costs_by_fleet, span
from scheduling.engine.trace import trace

MOST_PLACES, MOST_MISSES = 4, 3
# A place is found with any carrier, and may not be valid with the one that the drive has.
SPARE_PLACES = 2


@dataclass(frozen=True)
class Suggestion:
    command: commands.Combine | commands.Move
    outcome: Outcome


@dataclass(frozen=True)
class Miss:
    """A booking nearby. Either it can simply be joined, or `obstacle` says what is in the way."""

    reference: str
    suggestion: Suggestion | None
    obstacle: Together | None


@dataclass(frozen=True)
class Advice:
    # Empty if it shares a ride or is unplanned.
    why_alone: str
    # Valid without a reason, cheapest first.
    places: list[Suggestion]
    misses: list[Miss]


class FleetChoice(NamedTuple):
    carrier: str
    vehicle: str
    cost_change: float
    free: bool


def advice(layout: Layout, reference: str) -> Advice:
    booking, free = layout.booking(reference), _unpinned(layout, reference)
    # Each as the command that takes it, so that the price shown is the price paid.
    found = map(_command, best_places(free, booking, MOST_PLACES + SPARE_PLACES))
    valid = filter(None, (_suggestion(layout, command) for command in dict.fromkeys(found)))
    best = sorted(valid, key=lambda suggestion: suggestion.outcome.cost_change)[:MOST_PLACES]
    misses = []
    for other in _nearest(layout, booking):
        name = layout.instance.bookings[other].reference
        joined = _suggestion(layout, commands.Combine(bookings=(reference,), onto=name))
        misses.append(
            Miss(name, joined, None if joined else why_not_together(free, booking, other))
        )
    alone = len(layout.ride_of.get(booking, ())) == 2
    return Advice(_why_alone(layout, booking) if alone else "", best, misses)


def fleet_choices(layout: Layout, number: int) -> list[FleetChoice]:
    """Every other fleet that has room for the drive, cheapest first, at its present times."""
    instance, drive, traced = layout.instance, layout.drives[number], layout.traced[number]
    costs, yard = costs_by_fleet(instance, traced), Yard(beside(instance, layout.others([number])))
    fleets = [int(f) for f in np.argsort(costs, kind="stable") if np.isfinite(costs[f])]
    names = [instance.fleets.names[fleet] for fleet in fleets if fleet != traced.fleet]
    moved = [drive.model_copy(update={"carrier": c, "vehicle": v}) for c, v in names]
    # Each has a fleet of its own, so taking its vehicle takes none from the others.
    return [
        FleetChoice(carrier, vehicle, other.cost - traced.cost, yard.take(*span(other)))
        for (carrier, vehicle), other in zip(names, trace(instance, moved), strict=True)
    ]


def _unpinned(layout: Layout, reference: str) -> Layout:
    """An override may take a booking out of what is pinned."""
    problem = layout.instance.problem
    pins = {
        "pinned_drives": tuple(d for d in problem.pinned_drives if reference not in d.references),
        "pinned_rides": tuple(ride for ride in problem.pinned_rides if reference not in ride),
    }
    if all(len(kept) == len(getattr(problem, key)) for key, kept in pins.items()):
        return layout
    return Layout(problem.model_copy(update=pins), layout.drives, layout)


def _suggestion(layout: Layout, command: commands.Combine | commands.Move) -> Suggestion | None:
    with suppress(QuestionError):
        result = override(layout, command)
        if not (result.refusals or result.breaches):
            return Suggestion(command, result)
    return None


def _command(place: Place) -> commands.Combine | commands.Move:
    if place.kind == PlaceKind.JOINS_RIDE:
        return commands.Combine(bookings=place.references, onto=place.joins[0])
    others = (name for name in place.drives[0].references if name not in place.references)
    return commands.Move(bookings=place.references, onto=min(others, default=None))


def _nearest(layout: Layout, booking: int) -> list[int]:
    """In its direction and not in its ride: by airport time, home and airport together."""
    instance = layout.instance
    minutes = np.abs(instance.airport_time - instance.airport_time[booking])
    for ends in (instance.home, instance.airport):
        minutes += instance.roads.legs(ends[booking], ends)[1]
    minutes[instance.to != instance.to[booking]] = np.inf
    minutes[list(layout.ride_of.get(booking, (booking,)))] = np.inf
    nearest = np.argsort(minutes, kind="stable")[:MOST_MISSES]
    return list(nearest[np.isfinite(minutes[nearest])].tolist())


def _why_alone(layout: Layout, booking: int) -> str:
    instance = layout.instance
    if not instance.shared[booking]:
        return english("It was promised a ride alone.")
    if not instance.switched_on[booking]:
        return f"{switched_off(instance.to[booking])}."
    if instance.max_bookings_per_ride == 1:
        return english("The policy allows one booking in a ride.")
    if instance.pins.ride_size[booking] or booking in layout.fixed:
        return english("A planner pinned it.")
    if (instance.to == instance.to[booking]).sum() == 1:
        if instance.to[booking]:
            return english("It is the only To booking of the day.")
        return english("It is the only Back booking of the day.")
    taken = Taken(layout, layout.unit(booking))
    moves = taken.into_one_ride(taken.hosts(layout.open_drives))
    shared = next(places(taken, (move for move in moves if move.joins)), None)
    if shared is None:
        return english("No ride of this plan can take it in and keep every rule.")
    if shared.cost_change < -0.005:
        return english("It need not: a plan in which it shares a ride would be cheaper.")
    return english("It could share a ride, but the plan would be no cheaper.")
