"""Legal problems at the edges of the format."""

import pytest
from pydantic import ValidationError

from scheduling.engine.files import as_json
from scheduling.engine.problem import Problem
from tests.problems import booking, carrier, planned, problem, problem_data


def under_way(**settings):
    data = problem_data(booking("A"), booking("B", "12:00"), **settings)
    first = planned(Problem.model_validate(data))
    return data | {"drives_under_way": as_json(first)["drives"][:1]}, first


def test_a_drive_under_way_may_carry_what_no_vehicle_can_any_more():
    data, first = under_way()
    data["bookings"][0]["luggage"] = 99
    plan = planned(Problem.model_validate(data))
    assert (plan.solo_km, plan.combination_saved_km) == (first.solo_km, 0)


def test_a_drive_under_way_may_last_beyond_the_last_year():
    data, _ = under_way(carriers=[carrier(vehicles=["car"], count=1)])
    data["drives_under_way"][0]["stops"][-1]["time"] = "2200-12-31T23:59:59-23:59"
    assert [one.reference for one in planned(Problem.model_validate(data)).unplanned] == ["B"]


@pytest.mark.parametrize("time", ["1900-01-01T00:00:00Z", "2200-12-31T23:59:59Z"])
def test_a_booking_whose_stops_would_fall_outside_the_years_is_refused(time):
    with pytest.raises(ValidationError, match="between the years 1950 and 2150"):
        problem(booking("A", time))


def test_a_data_tool_may_write_the_version_with_a_point():
    assert repr(Problem.model_validate(problem_data() | {"version": 1.0}).version) == "1"
