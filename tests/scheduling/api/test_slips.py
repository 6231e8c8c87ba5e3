"""What is taken though it may be a slip, and what a failing road server leads to."""

import json
from datetime import timedelta

import pytest
import time_machine
from django.core.management import call_command

from tests.factories import local
from tests.scheduling.api.calls import DAY, plan, refused, trip


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"airport_time": "2028-03-13T23:00"}, []),
        ({"airport_time": "2028-02-14T06:00"}, ["far_from_flight"]),
        ({"flight_time": "2025-03-14T09:40", "passengers": 12}, ["past"]),
    ],
)
def test_quotes_and_bookings_warn(shop, fields, expected):
    assert codes(shop.ok("POST", "quotes/", trip(**fields))) == expected
    assert codes(shop.book("A", **fields)) == expected
    assert codes(shop.ok("DELETE", "bookings/A/")) == []


def test_a_trip_that_has_been_made_is_no_slip(shop):
    shop.book("A")
    with time_machine.travel(local("2028-03-14 12:00") + timedelta(1)):
        assert codes(shop.get("bookings/A/")) == []


def test_a_return_before_its_outward_trip(shop):
    shop.book("A")
    back = shop.book("B", direction="back", flight_time="2028-03-01T12:00", outward="A")
    assert codes(back) == ["before_outward"]
    assert codes(shop.ok("PATCH", "bookings/B/", {"flight_time": "2028-03-21T12:00"})) == []


def test_a_given_time_is_not_left_behind_by_its_flight(shop):
    answer = shop.book("A", airport_time="2028-03-14T06:00")
    moved = shop("PUT", "bookings/A/", answer | {"flight_time": "2028-03-16T12:00"})
    assert list(refused(moved)) == ["airport_time"]
    nudged = shop.ok("PUT", "bookings/A/", answer | {"flight_time": "2028-03-14T09:45"})
    assert nudged["airport_time"] == answer["airport_time"]


def test_one_flight_however_its_number_is_padded(shop):
    first, second = shop.book("A", flight="HV 77"), shop.book("B", flight="hv0077")
    assert (first["flight_id"], "HV77") == (second["flight_id"], second["flight"])
    assert shop.all("bookings/?flight=HV077", "reference") == ["A", "B"]


def test_falling_back_on_the_formula_is_said(shop, planner, osrm):
    assert codes(shop.book("A")) == []
    assert planner.get(f"plans/{plan().pk}/")["roads"]["from_formula"] == 0
    osrm.fault = "error"
    assert codes(shop.book("B", postcode="7511 AA", city="Enschede")) == ["formula"]
    roads = planner.get(f"plans/{plan().pk}/")["roads"]
    assert roads["from_formula"] == roads["unanswered"] > 0
    assert roads["trouble"]


def test_the_problem_file_has_the_legs_that_are_not_driven(shop, planner, osrm, tmp_path):
    shop.book("A")
    shop.book("B", postcode="3601 CD", city="Maarssen")
    made, files = plan(), {name: tmp_path / name for name in ("problem", "plan")}
    call_command("export_day", str(DAY), **files)
    problem = planner.get(f"plans/{made.pk}/problem-file/")
    assert problem == json.loads(files["problem"].read_text())
    assert len(problem["travel"]["legs"]) > len(made.problem["travel"]["legs"])
