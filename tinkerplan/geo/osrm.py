"""The table and route services of an OSRM server."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext_noop

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.server import Server, ServerError

R = TypeVar("R")
Place = tuple[float, float]
Pair = tuple[Place, Place]

# The server's default limit is 100 × 100, which also keeps the URL under 6.5 KB.
SIDE = 100
# Without a radius, a place outside the server's map is moved to its edge.
RADIUS_METRES = 2000
NO_ROAD = ("NoSegment", "NoRoute", "NoTable")
FASTEST_KMH, SLOWEST_KMH = 200, 2
LONGEST_KM = 5000


class Way(NamedTuple):
    km: float
    minutes: float


class At(NamedTuple):
    lat: float
    lon: float


class Osrm:
    """Threads may share it. It learns the server's size limit, and the places off its map."""

    def __init__(self, server: Server, tries: int = 1) -> None:
        self.server, self._tries = server, tries
        self._most_cells = SIDE * SIDE
        self._off_road: set[Place] = set()

    def table(self, origins: Sequence[Place], targets: Sequence[Place]) -> dict[Pair, Way | None]:
        """None is no route. A cell that makes no sense is left out. Raises ServerError."""
        off = self._off_road.intersection([*origins, *targets])
        if off:
            ways = self.table(*([p for p in side if p not in off] for side in (origins, targets)))
            return {(a, b): None for a in origins for b in targets if {a, b} & off} | ways
        if not origins or not targets:
            return {}
        cells = len(origins) * len(targets)
        answer = self._table(origins, targets) if cells <= self._most_cells else "TooBig"
        if isinstance(answer, dict):
            return answer
        if answer == "TooBig":
            if cells == 1:
                raise self.server.refusal(gettext_noop("even the smallest table is too big"))
            self._most_cells = min(self._most_cells, cells - 1)
            if len(origins) > len(targets):
                first, second = (self.table(half, targets) for half in _halves(origins))
            else:
                first, second = (self.table(origins, half) for half in _halves(targets))
            return first | second
        if answer == "NoSegment" and self._find_off_road([*dict.fromkeys([*origins, *targets])]):
            return self.table(origins, targets)
        return {(a, b): None for a in origins for b in targets}

    def _find_off_road(self, places: Sequence[Place]) -> bool:
        """One such place fails a whole table, and the error does not reliably say which."""
        if self._table(places[:1], places[:1], places[1:]) != "NoSegment":
            return False
        if len(places) == 1:
            self._off_road.add(places[0])
            return True
        first, second = map(self._find_off_road, _halves(places))
        return first or second

    def _table(
        self, origins: Sequence[Place], targets: Sequence[Place], others: Sequence[Place] = ()
    ) -> dict[Pair, Way | None] | str:
        def read(answer: Any) -> dict[Pair, Way | None]:
            ways: dict[Pair, Way | None] = {}
            for a, *row in zip(origins, answer["distances"], answer["durations"], strict=True):
                for b, metres, seconds in zip(targets, *row, strict=True):
                    if metres is None or seconds is None:
                        ways[a, b] = None
                    elif way := _way(a, b, metres / 1000, seconds / 60):
                        ways[a, b] = way
            if not ways:
                raise ValueError
            return ways

        numbers = [str(n) for n in range(len(origins) + len(targets))]
        options = (
            f"sources={';'.join(numbers[: len(origins)])}"
            f"&destinations={';'.join(numbers[len(origins) :])}&annotations=duration,distance"
        )
        return self._ask("table", [*origins, *targets, *others], options, read)

    def route(self, origin: Place, to: Place) -> list[Place] | None:
        """The road's shape, if there is a road. Raises ServerError."""

        def read(answer: Any) -> list[Place]:
            points = answer["routes"][0]["geometry"]["coordinates"]
            line = [(float(lat), float(lon)) for lon, lat in points]
            if not all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in line):
                raise ValueError
            if max(_km(origin, line[0]), _km(to, line[-1])) > 2 * RADIUS_METRES / 1000:
                raise ValueError
            return line

        line = self._ask("route", [origin, to], "overview=full&geometries=geojson", read)
        return None if isinstance(line, str) else line

    def _ask(
        self, service: str, places: Sequence[Place], options: str, read: Callable[[Any], R]
    ) -> R | str:
        """What `read` makes of the answer, or the code of an error that is the question's fault."""

        def coded(status: int, answer: Any) -> R | str:
            code = "TooBig" if status in (413, 414) else answer["code"]
            if code in ("TooBig", *NO_ROAD):
                return code
            if (status, code) != (200, "Ok"):
                raise ValueError
            return read(answer)

        coordinates = ";".join(f"{lon:.5f},{lat:.5f}" for lat, lon in places)
        radiuses = ";".join([str(RADIUS_METRES)] * len(places))
        url = (
            f"{self.server.url.rstrip('/')}/{service}/v1/driving/{coordinates}"
            f"?{options}&radiuses={radiuses}&generate_hints=false"
        )
        for _ in range(self._tries - 1):
            try:
                return self.server.ask(url, coded)
            except ServerError:
                continue
        return self.server.ask(url, coded)


def _halves(places: Sequence[Place]) -> tuple[Sequence[Place], Sequence[Place]]:
    return places[: len(places) // 2], places[len(places) // 2 :]


def _km(a: Place, b: Place) -> float:
    return crow_km(At(*a), At(*b))


def _way(a: Place, b: Place, km: float, minutes: float) -> Way | None:
    """None if no road could be like this."""
    crow, snapped = _km(a, b), 2 * RADIUS_METRES / 1000
    if -snapped < km < 0 and crow < snapped:
        # Several releases give a negative distance, with the right time, between near neighbours.
        km = crow
    if not (math.isfinite(minutes) and max(0, crow - snapped) <= km <= LONGEST_KM):
        return None
    if not max(0, 60 * km / FASTEST_KMH - 0.5) <= minutes <= 60 * km / SLOWEST_KMH + 30:
        return None
    return Way(round(km, 3), round(minutes, 3))
