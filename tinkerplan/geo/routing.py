"""Legs from the road server: asked for in blocks, and kept in the database."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from tinkerplan.geo.models import RoadLeg
from tinkerplan.geo.osrm import SIDE, Osrm, Pair, Place, Way
from tinkerplan.geo.server import Server, ServerError, side_by_side

# After this a leg is asked for again. If that fails, the old answer still beats the formula.
FRESH = timedelta(days=30)
KEPT = timedelta(days=60)
RUN_SECONDS, HURRIED_SECONDS = 15, 2
BATCH = 450


class Block(NamedTuple):
    origins: list[Place]
    targets: list[Place]
    # Those of its cells that are wanted.
    pairs: list[Pair]


class Router:
    """For one run, or `hurried` for someone who waits. Never use it inside a transaction."""

    def __init__(self, url: str, *, hurried: bool = False) -> None:
        seconds = HURRIED_SECONDS if hurried else RUN_SECONDS
        self.server = Server("road server", url, seconds, rests=hurried)
        self.osrm = Osrm(self.server, tries=1 if hurried else 2)
        self.ways: dict[Pair, Way] = {}
        self.no_route: set[Pair] = set()

    def fetch(self, pairs: Iterable[Pair], wanted: Callable[[], bool] = lambda: True) -> None:
        """Put each pair in `ways` or `no_route`, unless the server fails or `wanted` says no."""
        todo = [pair for pair in pairs if pair not in self.ways and pair not in self.no_route]
        old = self._read(todo, wanted)
        asked = blocks((pair for pair in todo if pair not in self.ways), SIDE)
        with closing(self.server):
            for answers in side_by_side(
                self._ask, asked, lambda: wanted() and not self.server.down
            ):
                ways = {pair: way for pair, way in answers.items() if way}
                self._store(ways)
                self.ways |= ways
                self.no_route |= answers.keys() - ways.keys()
        self.ways |= {
            p: way for p, way in old.items() if not (p in self.ways or p in self.no_route)
        }

    def _ask(self, block: Block) -> dict[Pair, Way | None]:
        try:
            cells = self.osrm.table(block.origins, block.targets)
        except ServerError:
            return {}
        return {pair: cells[pair] for pair in block.pairs if pair in cells}

    def _read(self, pairs: Sequence[Pair], wanted: Callable[[], bool]) -> dict[Pair, Way]:
        """Take the fresh answers, and return the old ones."""
        since = timezone.now() - FRESH
        old: dict[Pair, Way] = {}
        for block in blocks(pairs, BATCH):
            wanted()
            rows = RoadLeg.objects.filter(
                server=self.server.number,
                origin__in=[place_key(place) for place in block.origins],
                to__in=[place_key(place) for place in block.targets],
            ).values_list("origin", "to", "km", "minutes")
            for into, age in (
                (self.ways, {"fetched_at__gte": since}),
                (old, {"fetched_at__lt": since}),
            ):
                found = {(a, b): Way(km, minutes) for a, b, km, minutes in rows.filter(**age)}
                for pair in block.pairs if found else ():
                    if way := found.get((place_key(pair[0]), place_key(pair[1]))):
                        into[pair] = way
        return old

    def _store(self, ways: dict[Pair, Way]) -> None:
        number, now = self.server.number, timezone.now()
        # In one order, so that two runs cannot deadlock.
        rows = sorted({(place_key(a), place_key(b)): way for (a, b), way in ways.items()}.items())
        RoadLeg.objects.bulk_create(
            (
                RoadLeg(server=number, origin=a, to=b, km=km, minutes=minutes, fetched_at=now)
                for (a, b), (km, minutes) in rows
            ),
            batch_size=2000,
            update_conflicts=True,
            unique_fields=["origin", "to", "server"],
            update_fields=["km", "minutes", "fetched_at"],
        )


@lru_cache(maxsize=20_000)
def place_key(place: Place) -> int:
    """To about a metre."""
    return round((place[0] + 90) * 1e5) * 10**8 + round((place[1] + 180) * 1e5)


def blocks(pairs: Iterable[Pair], side: int) -> Iterator[Block]:
    """Tables that cover the pairs. They waste least if origins with like targets come together."""
    targets: dict[Place, dict[Place, None]] = defaultdict(dict)
    for origin, to in pairs:
        targets[origin][to] = None
    # Airports and depots lead everywhere, and would widen every table that they were in.
    hubs = [origin for origin in targets if len(targets[origin]) > max(side, len(targets) / 2)]
    for origins in hubs, [origin for origin in targets if origin not in hubs]:
        for start in range(0, len(origins), side):
            columns: dict[Place, list[Pair]] = defaultdict(list)
            for origin in origins[start : start + side]:
                for to in targets[origin]:
                    columns[to].append((origin, to))
            places = list(columns)
            for part in (places[n : n + side] for n in range(0, len(places), side)):
                cells = [pair for to in part for pair in columns[to]]
                yield Block(list(dict.fromkeys(origin for origin, _ in cells)), part, cells)
