"""The table and route services of OSRM 5, as its HTTP reference has them, over made-up roads."""

import math
import re

import pytest

from tests.stand_ins.web import StandIn

PATH = re.compile(r"/(table|route)/v1/driving/([-0-9.,;]+)")
OPTIONS = {
    "table": {"sources", "destinations", "annotations"},
    "route": {"overview", "geometries"},
}


def _noise(*numbers):
    """Between -1 and 1, and always the same for these numbers."""
    return math.sin(
        sum(n * weight for n, weight in zip(numbers, (917, 1291, 733, 1597), strict=False))
    )


def road(a, b):
    """Metres and seconds: not the same both ways, and from 15% under the formula to 35% over."""
    crow = 111.2 * math.hypot(a[0] - b[0], (a[1] - b[1]) * math.cos(math.radians(a[0])))
    if crow < 0.25:
        # Both are moved to one spot on the road.
        return 0.0, 0.0
    km = crow * (1.3 + 0.1 * _noise(*a, *b))
    minutes = 60 * km / max(20, 20.7 + 13.05 * math.log(km))
    minutes *= (
        1.08 + 0.1 * _noise(a[0] / 99, a[1] / 99, b[0] / 99, b[1] / 99) + 0.04 * _noise(*b, *a)
    )
    return round(1000 * km, 1), round(60 * minutes, 1)


def error(code, message=""):
    return 400, {"code": code, "message": message}


class Osrm(StandIn):
    def __init__(self):
        super().__init__()
        self.table_size, self.road, self.cells = 100, road, 0
        # Places far from any road, and places whose roads lead nowhere else.
        self.off_road, self.islands = set(), set()

    def answer(self, path, query):
        if not (match := PATH.fullmatch(path)):
            return error("InvalidUrl")
        if query.keys() - OPTIONS[match[1]] - {"radiuses", "generate_hints"}:
            return error("InvalidQuery")
        places = [tuple(map(float, point.split(",")))[::-1] for point in match[2].split(";")]
        radiuses = query["radiuses"].split(";") if "radiuses" in query else None
        if len(places) < 2 or (radiuses and len(radiuses) != len(places)):
            return error("InvalidOptions")
        if radiuses and (lost := self.off_road.intersection(places)):
            # The real one counts the places that it did find, whichever was lost.
            found = len(places) - len(lost)
            return error("NoSegment", f"Could not find a matching segment for coordinate {found}")
        return getattr(self, match[1])(places, query)

    def _cell(self, a, b):
        return (None, None) if (a in self.islands) != (b in self.islands) else self.road(a, b)

    def table(self, places, query):
        origins, targets = (
            [places[int(n)] for n in query[side].split(";")] if side in query else places
            for side in ("sources", "destinations")
        )
        if len(origins) * len(targets) > self.table_size**2:
            return error("TooBig", "Too many table coordinates")
        self.cells += len(origins) * len(targets)
        cells = [[self._cell(a, b) for b in targets] for a in origins]
        wanted = query.get("annotations", "duration").split(",")
        tables = {
            f"{name}s": [[cell[n] for cell in row] for row in cells]
            for n, name in enumerate(("distance", "duration"))
            if name in wanted
        }
        return 200, {"code": "Ok", **tables}

    def route(self, places, query):
        a, b = places
        metres, seconds = self._cell(a, b)
        if metres is None:
            return error("NoRoute", "Impossible route between points")
        north, east = b[0] - a[0], b[1] - a[1]
        line = []
        for n in range(201):
            part = n / 200
            bend = math.sin(math.pi * part) * (0.15 + 0.03 * math.sin(25 * part))
            line.append([a[1] + part * east + bend * north, a[0] + part * north - bend * east / 2])
        geometry = {"type": "LineString", "coordinates": line}
        shape = geometry if query.get("geometries") == "geojson" else "_p~iF~ps|U"
        return 200, {
            "code": "Ok",
            "routes": [{"geometry": shape, "distance": metres, "duration": seconds}],
        }


@pytest.fixture
def osrm(db, settings):
    with Osrm() as server:
        settings.OSRM_URL = server.url
        yield server
