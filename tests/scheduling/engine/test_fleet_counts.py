from functools import partial

import pytest

from scheduling.engine.methods import METHODS
from scheduling.engine.occupancy import Occupancy, envelope
from scheduling.engine.problem import Problem
from tests import problems
from tests.problems import MAARSSEN, RTM, UTRECHT, booking, carrier, problem, random_data, shape


@pytest.fixture(params=METHODS)
def planned(request):
    return partial(problems.planned, method=request.param)


def comfort(reference, time="08:00", **fields):
    return booking(reference, time, promise="comfort", **fields)


def firms(**cheap):
    return [carrier("Cheap", vehicles=["car"], count=1, **cheap), carrier("Dear", cost_per_km=3)]


def test_a_drive_goes_to_the_next_carrier_when_the_cheapest_is_out(planned):
    plan = planned(problem(comfort("A"), comfort("B"), comfort("C", "15:00"), carriers=firms()))
    assert sorted(drive.carrier for drive in plan.drives) == ["Cheap", "Cheap", "Dear"]


@pytest.mark.parametrize(("until", "expected"), [("07:00", "Dear"), ("05:00", "Cheap")])
def test_a_vehicle_that_is_busy_elsewhere_is_not_free(planned, until, expected):
    busy = [{"start": "2027-03-09T23:00:00+01:00", "end": f"2027-03-10T{until}:00+01:00"}]
    assert planned(problem(comfort("A"), carriers=firms(busy=busy))).drives[0].carrier == expected


def test_too_few_vehicles_leave_a_booking_unplanned(planned):
    plan = planned(problem(comfort("A"), comfort("B"), carriers=firms()[:1]))
    assert len(plan.drives) == 1
    assert plan.unplanned[0].reason.startswith("no car is free")


def test_the_only_bus_is_kept_for_the_party_that_needs_it(planned):
    fleet = [carrier("Bus", UTRECHT, ["bus"], count=1), carrier("Car", RTM, ["car"], count=1)]
    plan = planned(problem(comfort("A", "07:45"), comfort("B", passengers=6), carriers=fleet))
    assert {drive.carrier: drive.references for drive in plan.drives} == {
        "Bus": ["B"],
        "Car": ["A"],
    }


def test_a_combination_without_a_free_bus_is_split_over_cars(planned):
    fleet = [carrier("Bus", vehicles=["bus"], count=1), carrier("Cars", vehicles=["car"])]
    bookings = booking("A", passengers=3), booking("B", at=MAARSSEN, passengers=3)
    plan = planned(problem(*bookings, comfort("C", passengers=7), carriers=fleet))
    assert shape(plan) == ["+A -A", "+B -B", "+C -C"]


@pytest.mark.parametrize("seed", range(40))
def test_every_method_keeps_to_scarce_fleets(planned, seed):
    plan = planned(Problem.model_validate(random_data(seed, 10, counts=True, hours=8)))
    assert sum(len(drive.references) for drive in plan.drives) + len(plan.unplanned) == 10


def test_a_vehicle_can_leave_the_moment_it_is_back():
    assert Occupancy([(0, 10), (10, 20)]).peak() == 1
    assert Occupancy([(0, 10)]).peak(10, 20) == 0
    assert Occupancy([(0, 10), (9, 20)]).peak() == 2


def test_the_envelope_is_as_busy_as_the_busier_alternative():
    both = Occupancy(envelope([(0, 10), (5, 15)], [(0, 20), (12, 30), (13, 14)]))
    assert [both.at(time) for time in (1, 6, 11, 12.5, 13.5, 16, 25, 31)] == [
        1,
        2,
        1,
        2,
        3,
        2,
        1,
        0,
    ]
