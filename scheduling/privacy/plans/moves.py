"""Moving homes in a plan without changing anything for anyone else. No database.

A home becomes a rough place, with legs of its own. Every leg to it grows by a random amount that
is then forgotten, and every leg from it shrinks by as much. So a drive keeps its length, its cost
and its other stops' times, and no single leg tells where the home was.
"""

import math
import secrets
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from scheduling.engine.drive_rules import broken_rules
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem
from scheduling.engine.questions.layout import Layout
from scheduling.privacy.places import rough
from scheduling.privacy.plans.files import SETTINGS, File, ends, leg_file, places_in, references_in
from tinkerplan.geo.osrm import Pair, Place, Way

MOST_KM, MOST_SECONDS = 1.0, 60
# In degrees. Legs go by their ends, so two homes must not become one place.
APART = 0.002
_random = secrets.SystemRandom()


class Home(NamedTuple):
    place: Place
    direction: str

    @classmethod
    def of(cls, booking: Mapping[str, Any]) -> "Home":
        return cls((booking["lat"], booking["lon"]), booking["direction"])


class Move(NamedTuple):
    place: Place
    # How much later along the drive its stop comes.
    km: float = 0
    seconds: int = 0


Moves = Mapping[Home, Move]


class Excerpt:
    """The drives of one version that have any of these bookings."""

    def __init__(self, problem: File, solution: File, references: Collection[str]) -> None:
        self.homes = {
            b["reference"]: Home.of(b) for b in problem["bookings"] if b["reference"] in references
        }
        self.drives = {
            position: drive
            for position, drive in enumerate(solution["drives"])
            if not self.homes.keys().isdisjoint(references_in(drive))
        }
        aboard = {name for drive in self.drives.values() for name in references_in(drive)}
        bookings = [booking for booking in problem["bookings"] if booking["reference"] in aboard]
        places = places_in(problem | {"bookings": bookings})
        legs = [leg for leg in problem["travel"].get("legs", ()) if set(ends(leg)) <= places]
        self.problem = {key: problem[key] for key in SETTINGS} | {
            "bookings": bookings,
            "travel": problem["travel"] | {"legs": legs},
        }
        self.layout = _layout(self.problem, self.drives.values())

    def home_at(self, stop: Mapping[str, Any]) -> Home | None:
        for key, direction in ("pickup", "to"), ("dropoff", "back"):
            for name in stop.get(key, ()):
                if name in self.homes and self.homes[name].direction == direction:
                    return self.homes[name]
        return None

    def shared_homes(self) -> Iterator[Home]:
        """Where someone else gets in or out at the same stop."""
        for drive in self.drives.values():
            for stop in drive["stops"]:
                named = {*stop.get("pickup", ()), *stop.get("dropoff", ())}
                if (home := self.home_at(stop)) and named - self.homes.keys():
                    yield home

    def driven(self) -> Iterator[tuple[Home | Place, Home | Place, Way]]:
        instance = self.layout.instance
        for drive, traced in zip(self.drives.values(), self.layout.traced, strict=True):
            depot = int(instance.fleets.depot[traced.fleet])
            numbers = [depot, *(stop.place for stop in traced.stops), depot]
            homes = [None, *map(self.home_at, drive["stops"]), None]
            for (a, start), (b, end) in pairwise(zip(numbers, homes, strict=True)):
                way = Way(*map(float, instance.roads.legs(a, b)))
                yield start or instance.roads.places[a], end or instance.roads.places[b], way

    def legs(self, moves: Moves) -> dict[Pair, Way]:
        """Those that the moved homes need."""
        instance, found = self.layout.instance, {}
        for name, home in self.homes.items():
            if home in moves and name in instance.number:
                n, move = instance.number[name], moves[home]
                pair = move.place, instance.roads.places[instance.airport[n]]
                # Where it is not driven, a longer direct trip only makes the promise easier.
                minutes = math.ceil(instance.direct_minutes[n] + abs(move.seconds) / 60)
                way = Way(round(instance.direct_km.item(n)), minutes)
                found[pair if home.direction == "to" else (pair[1], pair[0])] = way
        for start, end, way in self.driven():
            a, b = _move_of(start, moves), _move_of(end, moves)
            if (start in moves or end in moves) and a.place != b.place:
                minutes = way.minutes + (b.seconds - a.seconds) / 60
                found[a.place, b.place] = Way(max(0, way.km + b.km - a.km), max(0, minutes))
        return found

    def moved_drive(self, drive: File, moves: Moves) -> File:
        def moved(stop: File) -> File:
            if (home := self.home_at(stop)) is None or home not in moves:
                return stop
            time = datetime.fromisoformat(stop["time"]) + timedelta(seconds=moves[home].seconds)
            return stop | {"time": time.isoformat()}

        return drive | {"stops": list(map(moved, drive["stops"]))}

    def moved_problem(self, problem: File, moves: Moves) -> File:
        """`problem` is the excerpt's or the whole one. It loses the legs of the old places."""

        def moved(booking: File) -> File:
            move = booking["reference"] in self.homes and moves.get(Home.of(booking))
            return booking | {"lat": move.place[0], "lon": move.place[1]} if move else booking

        new = problem | {"bookings": list(map(moved, problem["bookings"]))}
        gone = {home.place for home in moves} - places_in(new)
        legs = [leg for leg in problem["travel"].get("legs", ()) if gone.isdisjoint(ends(leg))]
        legs += [leg_file(pair, way) for pair, way in self.legs(moves).items()]
        new["travel"] = problem["travel"] | {"legs": legs}
        for key in {"pinned_drives", "drives_under_way"} & problem.keys():
            new[key] = [self.moved_drive(drive, moves) for drive in problem[key]]
        if previous := problem.get("previous"):
            drives = [self.moved_drive(drive, moves) for drive in previous["drives"]]
            new["previous"] = previous | {"drives": drives}
        return new

    def moved_layout(self, moves: Moves) -> Layout:
        drives = (self.moved_drive(drive, moves) for drive in self.drives.values())
        return _layout(self.moved_problem(self.problem, moves), drives)

    def keeps_the_rules(self, moves: Moves) -> bool:
        return _broken(self.moved_layout(moves)) <= _broken(self.layout)


def choose_moves(excerpts: Sequence[Excerpt]) -> dict[Home, Move]:
    """The same in every version. A stop that someone else uses too stays where it is."""
    homes = {home for excerpt in excerpts for home in excerpt.homes.values()}
    homes -= {home for excerpt in excerpts for home in excerpt.shared_homes()}
    whole = Way(MOST_KM, MOST_SECONDS / 60)
    before, after = dict.fromkeys(homes, whole), dict.fromkeys(homes, whole)
    for start, end, way in (leg for excerpt in excerpts for leg in excerpt.driven()):
        # No leg may become negative, even if both its ends move.
        for room, home in (after, start), (before, end):
            if isinstance(home, Home) and home in homes:
                room[home] = Way(*(min(a, b / 2) for a, b in zip(room[home], way, strict=True)))
    moves = {home: _move(home, before[home], after[home]) for home in homes}
    if all(excerpt.keeps_the_rules(moves) for excerpt in excerpts):
        return moves
    # A drive is at its longest allowed, and a valid plan comes first.
    return {home: move._replace(seconds=0) for home, move in moves.items()}


def _move(home: Home, before: Way, after: Way) -> Move:
    lat, lon = (round(at + _random.uniform(-APART, APART), 7) for at in rough(*home.place))
    # Always away from the airport stop, which leaves the customer's own promise kept.
    minutes = -before.minutes if home.direction == "to" else after.minutes
    seconds = int(_random.uniform(0, 60 * minutes))
    return Move((lat, lon), _random.uniform(-before.km, after.km), seconds)


def _move_of(end: Home | Place, moves: Moves) -> Move:
    return moves.get(end, Move(end.place)) if isinstance(end, Home) else Move(end)


def _layout(problem: File, drives: Iterable[File]) -> Layout:
    return Layout(Problem.model_validate(problem), list(map(Drive.model_validate, drives)))


def _broken(layout: Layout) -> set[object]:
    return {
        (position, fault.rule, fault.references)
        for position, drive in enumerate(layout.traced)
        for fault in broken_rules(layout.instance, drive)
    }
