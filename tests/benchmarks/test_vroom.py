from pathlib import Path

import pytest

from benchmarks import vroom_model
from benchmarks.measuring import Measurement
from benchmarks.report import cells
from benchmarks.running import Case, judged
from benchmarks.vroom_model import Route, obstacle
from benchmarks.vroom_plan import as_plan
from scheduling.engine.instance import Instance
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate
from tests.problems import (
    AMS,
    MAARSSEN,
    UTRECHT,
    booking,
    carrier,
    leg,
    problem,
    problem_data,
    promise,
    shape,
)

OPEN = {"max_driver_wait_minutes": None, "max_service_minutes": None}


def solved(*bookings, **settings):
    pytest.importorskip("vroom")
    instance = Instance(problem(*bookings, **OPEN, **settings))
    plan = as_plan(instance, vroom_model.solve(instance, 10))
    assert validate(instance, plan) == []
    assert plan.unplanned == ()
    return plan


def verdict(steps, *bookings, seconds=1):
    """Of one route, written as "+A -A"."""
    instance = Instance(problem(*bookings, **OPEN))
    route = Route(0, [(instance.number[step[1]], step[0] == "+") for step in steps.split()])
    case = Case("small", Path("small.json"), instance, 5)
    plan = as_plan(instance, [route])
    return cells(judged(case, "vroom", 5, Measurement(seconds, 1, None), plan))


@pytest.mark.parametrize("direction", ["to", "back"])
@pytest.mark.parametrize(("kind", "drives"), [("economic", 1), ("comfort", 2)])
def test_comfort_rides_alone(direction, kind, drives):
    neighbour = booking("B", direction=direction, promise=kind)
    assert len(solved(booking("A", direction=direction), neighbour).drives) == drives


@pytest.mark.parametrize(
    ("load", "policy"),
    [({"passengers": 5}, {}), ({"luggage": 17}, {}), ({}, {"max_bookings_per_ride": 1})],
)
def test_capacities_hold(load, policy):
    assert shape(solved(booking("A", **load), booking("B", **load), **policy)) == ["+A -A", "+B -B"]


@pytest.mark.parametrize("direction", ["to", "back"])
@pytest.mark.parametrize(("shared_minutes", "drives"), [(60, 1), (60.1, 2)])
def test_the_allowance_is_a_window(direction, shared_minutes, drives):
    roads = [(UTRECHT, AMS, 50), (MAARSSEN, AMS, 50), (UTRECHT, MAARSSEN, shared_minutes - 50)]
    plan = solved(
        booking("A", direction=direction),
        booking("B", direction=direction, at=MAARSSEN),
        economic=promise(least=0),
        legs=[leg(*ends, minutes) for a, b, minutes in roads for ends in ((a, b), (b, a))],
    )
    assert len(plan.drives) == drives


@pytest.mark.parametrize("direction", ["to", "back"])
@pytest.mark.parametrize(
    ("wait", "spare", "drives"), [(20, False, 1), (4, False, 2), (5, True, 1), (4, True, 2)]
)
def test_the_wait_is_a_window(direction, wait, spare, drives):
    bookings = booking("A", "08:00", direction), booking("B", "08:20", direction)
    economic = promise(most=15, wait=wait, spare=spare)
    assert len(solved(*bookings, economic=economic).drives) == drives


def test_there_are_vehicles_for_everyone_at_once():
    assert len(solved(*(booking(f"B{n}", passengers=8) for n in range(9))).drives) == 9


def test_a_route_is_timed_and_ordered_so_as_to_keep_the_rules_if_it_can():
    found = verdict("+A +B -A -B", booking("A"), booking("B", direction="back"))
    assert found["Notes"] == "0 of 1 drives break a rule"


def test_a_route_that_needs_idling_is_counted_and_keeps_its_km():
    back = booking("A", "08:00", "back"), booking("B", "08:10", "back")
    found = verdict("+A +B -A -B", *back)
    assert found["Notes"] == "1 of 1 drives break a rule (`wait`)"
    assert found["Saved"] == "50.0%"


def test_a_run_that_used_up_its_cap_says_so():
    assert verdict("+A -A", booking("A"), seconds=5)["Notes"].startswith("time limit; ")


def test_a_route_that_the_model_should_forbid_is_a_fault():
    found = verdict("+A +B -A -B", booking("A"), booking("B", promise="comfort"))
    assert "invalid plan: drive 1: B: was promised a ride alone" in found["Notes"]


@pytest.mark.parametrize(
    ("settings", "keys", "named"),
    [
        ({"max_service_minutes": 330}, {}, "drive length"),
        ({"matching": False}, {}, "drive length"),
        ({"to_combinations": False}, {}, "switched off"),
        ({"handling_minutes_per_passenger": 1}, {}, "handling"),
        ({"economic": promise(wait=None)}, {}, "without a limit"),
        ({"carriers": [carrier(cost_per_hour=30)]}, {}, "rates"),
        ({"carriers": [carrier(count=3)]}, {}, "limited fleets"),
        ({}, {"now": "2027-03-10T05:00:00+01:00"}, "hours"),
        ({}, {"keep_apart": [["A", "B"]]}, "pins"),
        ({}, {"bookings": []}, "no bookings"),
    ],
)
def test_what_the_model_cannot_express_is_named(settings, keys, named):
    data = problem_data(booking("A"), booking("B"), **OPEN | settings) | keys
    assert named in obstacle(Instance(Problem.model_validate(data)))
