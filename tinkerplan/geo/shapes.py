"""The shapes of roads, for maps. A run fetches them, and pages only read them."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing

import numpy as np
from django.conf import settings
from django.utils import timezone

from tinkerplan.geo.models import RoadShape
from tinkerplan.geo.osrm import Pair, Place
from tinkerplan.geo.routing import FRESH, Router, place_key
from tinkerplan.geo.server import ServerError, server_number, side_by_side

TOLERANCE_METRES = 30
METRES_A_DEGREE = 111_200
# map/drives.js has the same.
STEPS_A_DEGREE = 10_000
BATCH = 100


def stored_shapes(pairs: Iterable[Pair]) -> dict[Pair, list[int]]:
    """Each as `packed` wrote it."""
    if not settings.OSRM_URL:
        return {}
    keys = _keys(settings.OSRM_URL, pairs)
    rows = RoadShape.objects.only("line").in_bulk(keys.values())
    return {pair: rows[key].line for pair, key in keys.items() if key in rows}


def fetch_shapes(router: Router, pairs: Iterable[Pair], wanted: Callable[[], bool]) -> None:
    keys, since = _keys(router.server.url, pairs), timezone.now() - FRESH
    stored = RoadShape.objects.only("fetched_at").in_bulk(keys.values())
    missing = {k: p for p, k in keys.items() if k not in stored or stored[k].fetched_at < since}

    def ask(key: str) -> RoadShape | None:
        try:
            line = router.osrm.route(*missing[key])
        except ServerError:
            return None
        return RoadShape(key=key, line=packed(simplified(line))) if line else None

    todo = sorted(missing)
    with closing(router.server):
        for batch in (todo[n : n + BATCH] for n in range(0, len(todo), BATCH)):
            shapes = side_by_side(ask, batch, lambda: wanted() and not router.server.down)
            RoadShape.objects.bulk_create(
                sorted(filter(None, shapes), key=str),
                update_conflicts=True,
                unique_fields=["key"],
                update_fields=["line", "fetched_at"],
            )


def _keys(url: str, pairs: Iterable[Pair]) -> dict[Pair, str]:
    server = server_number(url)
    return {(a, b): f"{server} {place_key(a)} {place_key(b)}" for a, b in pairs if a != b}


def simplified(line: Sequence[Place]) -> list[Place]:
    """By Douglas and Peucker's method: no point left out is further off than the tolerance."""
    lat, lon = np.array(line).T
    points = (lon * np.cos(np.radians(lat[0])) + 1j * lat) * METRES_A_DEGREE
    kept, stretches = {0, len(line) - 1}, [(0, len(line) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        between, chord = points[first + 1 : last] - points[first], points[last] - points[first]
        along = np.clip((between / chord).real, 0, 1) if chord else 0
        off = np.abs(between - along * chord)
        if off.max() > TOLERANCE_METRES:
            kept.add(corner := first + 1 + int(off.argmax()))
            stretches += [(first, corner), (corner, last)]
    return [line[n] for n in sorted(kept)]


def packed(line: Sequence[Place]) -> list[int]:
    """Latitude and longitude by turns, each in whole steps from the point before."""
    steps = np.round(np.array(line) * STEPS_A_DEGREE).astype(int)
    return np.diff(steps, axis=0, prepend=0).ravel().tolist()
