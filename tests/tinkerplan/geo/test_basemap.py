import json
from itertools import pairwise
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders


@pytest.fixture(scope="module")
def basemap():
    return json.loads(Path(finders.find("tinkerplan/basemap.json")).read_bytes())


def inside(area, lat, lon):
    edges = [edge for ring in area["rings"] for edge in pairwise(ring)]
    crossings = sum(
        (y1 > lat) != (y2 > lat) and lon < x1 + (x2 - x1) * (lat - y1) / (y2 - y1)
        for (y1, x1), (y2, x2) in edges
    )
    return crossings % 2


@pytest.mark.parametrize(
    ("at", "kind"),
    [
        pytest.param((52.09, 5.12), "country home", id="Utrecht"),
        pytest.param((52.45, 5.50), "country home", id="Flevoland"),
        pytest.param((50.85, 4.35), "country home", id="Brussels"),
        pytest.param((51.60, 6.14), "country", id="Weeze"),
        pytest.param((52.80, 5.35), "lake", id="IJsselmeer"),
        pytest.param((52.50, 3.50), None, id="North Sea"),
    ],
)
def test_land_and_water(basemap, at, kind):
    on_top = (area["kind"] for area in reversed(basemap["areas"]) if inside(area, *at))
    assert next(on_top, None) == kind


def test_a_city_is_named_before_its_neighbours(basemap):
    zoom = {name: zoom for name, _, _, zoom, _ in basemap["towns"]}
    assert zoom["Amsterdam"] < zoom["Zaanstad"]
    assert zoom["Utrecht"] < zoom["Nieuwegein"]
