import math
from datetime import timedelta
from itertools import count, product

import pytest
from django.db.models import F

from tests.factories import ALPHEN, MAARSSEN, UTRECHT
from tests.stand_ins.osrm import Osrm, error, road
from tests.stand_ins.web import FAULTS
from tinkerplan.geo import routing
from tinkerplan.geo.models import RoadLeg, RoadShape
from tinkerplan.geo.routing import Router
from tinkerplan.geo.shapes import fetch_shapes, packed, simplified, stored_shapes
from tinkerplan.geo.tidying import forget_old_answers

LEG = UTRECHT, ALPHEN
HOMES = [(round(51.5 + n / 150, 5), round(4.5 + n * 37 % 101 / 100, 5)) for n in range(130)]


def fetched(server, pairs, **options):
    router = Router(server.url, **options)
    router.fetch(pairs)
    return router


def assert_true_to_the_road(router, pairs):
    assert router.ways.keys() == set(pairs)
    for pair, way in router.ways.items():
        metres, seconds = road(*pair)
        assert abs(way.km - metres / 1000) + abs(way.minutes - seconds / 60) < 0.002


def test_many_legs_come_in_tables_within_the_limits_and_only_once(osrm):
    pairs = [(a, b) for n, a in enumerate(HOMES) for b in HOMES[n % 7 :: 7] if a != b]
    assert_true_to_the_road(fetched(osrm, pairs), pairs)
    assert len(osrm.asked) == 4
    assert_true_to_the_road(fetched(osrm, pairs), pairs)
    assert len(osrm.asked) == 4


@pytest.mark.parametrize("limit", [{"table_size": 5}, {"longest_url": 400}])
def test_a_server_with_lower_limits(osrm, limit):
    vars(osrm).update(limit)
    pairs = list(product(HOMES[:12], HOMES[12:30]))
    assert_true_to_the_road(fetched(osrm, pairs), pairs)


def test_places_without_a_road_spoil_only_their_own_legs(osrm):
    osrm.off_road, osrm.islands = {HOMES[1], HOMES[17]}, {HOMES[4]}
    pairs = list(product(HOMES[:10], HOMES[10:20]))
    lost = {pair for pair in pairs if (osrm.off_road | osrm.islands) & set(pair)}
    router = fetched(osrm, pairs)
    assert router.no_route == lost
    assert_true_to_the_road(router, set(pairs) - lost)

    osrm.off_road = osrm.islands = set()
    assert_true_to_the_road(fetched(osrm, pairs), pairs)


def table(metres, seconds):
    return 200, {"code": "Ok", "distances": metres, "durations": seconds}


@pytest.mark.parametrize(
    "fault",
    [
        *FAULTS,
        error("InvalidQuery"),
        error("TooBig"),
        (200, {"code": "Ok", "durations": [[2400]]}),
        table([], []),
        table([[]], [[]]),
        table(None, None),
        table([[40_000, 1]], [[2400, 1]]),
        table([["40000"]], [["2400"]]),
        table([[40_000]], [[math.nan]]),
        table([[40_000]], [[-2400]]),
        table([[40_000]], [[2**31 - 1]]),
        table([[40_000]], [[40]]),
        table([[0]], [[0]]),
        table([[10**400]], [[2400]]),
    ],
)
def test_a_failure_gives_no_leg_and_is_not_kept(osrm, fault, monkeypatch, caplog):
    monkeypatch.setattr(routing, "HURRIED_SECONDS", 0.1)
    osrm.fault = fault
    router = fetched(osrm, [LEG], hurried=True)
    assert (router.ways, router.no_route) == ({}, set())
    assert router.server.cause in caplog.text
    assert "road server failed" in caplog.text
    assert "52.0" not in caplog.text

    osrm.fault = None
    assert_true_to_the_road(fetched(osrm, [LEG]), [LEG])


def test_one_cell_that_makes_no_sense_spoils_no_other(osrm):
    neighbour = UTRECHT[0] + 0.001, UTRECHT[1]
    osrm.fault = table([[40_000, 9000, -86.8]], [[2400, -1, 12]])
    router = fetched(osrm, [LEG, (UTRECHT, MAARSSEN), (UTRECHT, neighbour)])
    assert router.ways == {LEG: (40, 40), (UTRECHT, neighbour): (0.111, 0.2)}


def test_a_run_gets_over_one_failure(osrm):
    calls = count()
    osrm.fault = lambda path: None if next(calls) else "hang up"
    assert_true_to_the_road(fetched(osrm, [LEG]), [LEG])


def test_old_answers_are_renewed_or_do_for_now_and_are_forgotten_in_the_end(osrm):
    def age(days):
        RoadLeg.objects.update(fetched_at=F("fetched_at") - timedelta(days))

    fetched(osrm, [LEG])
    age(31)
    osrm.fault = "error"
    assert_true_to_the_road(fetched(osrm, [LEG]), [LEG])
    osrm.fault = table([[40_000]], [[2400]])
    assert fetched(osrm, [LEG]).ways == {LEG: (40, 40)}
    for days, left in (59, 1), (2, 0):
        age(days)
        forget_old_answers()
        assert RoadLeg.objects.count() == left


def test_another_server_is_asked_anew(osrm):
    fetched(osrm, [LEG])
    with Osrm() as other:
        other.road = lambda a, b: (40_000, 2400)
        assert fetched(other, [LEG]).ways == {LEG: (40, 40)}


def test_a_shape_keeps_its_corners_and_its_dead_ends():
    straight = [(52 + n / 1000, 5.0) for n in range(11)]
    line = [*straight, (52.005, 5.0), (52.0051, 5.01), (52.005, 5.02)]
    assert simplified(line) == [(52, 5), (52.01, 5), (52.005, 5), (52.005, 5.02)]
    assert packed(simplified(line)) == [520000, 50000, 100, 0, -50, 0, 0, 200]


def test_shapes_are_fetched_once(osrm):
    osrm.islands = {MAARSSEN}
    for pairs in [LEG, (UTRECHT, MAARSSEN)], [LEG]:
        fetch_shapes(Router(osrm.url), pairs, lambda: True)
    [line] = stored_shapes([LEG, (UTRECHT, MAARSSEN)]).values()
    assert (line[:2], sum(line[::2]), sum(line[1::2])) == ([520886, 51174], 521290, 46570)
    assert 5 < len(line) / 2 < 60
    assert len(osrm.asked) == 2


@pytest.mark.parametrize(
    "points",
    [None, [], [[5.1174]], [UTRECHT, ALPHEN], [UTRECHT[::-1], [math.nan, 0], ALPHEN[::-1]]],
)
def test_a_shape_that_makes_no_sense_is_not_kept(osrm, points):
    osrm.fault = 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]}
    fetch_shapes(Router(osrm.url), [LEG], lambda: True)
    assert osrm.asked
    assert not RoadShape.objects.exists()
