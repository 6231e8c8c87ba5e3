"""Named cases with one right answer, for every method."""

import random
from functools import partial

import pytest

from scheduling.engine.methods import METHODS
from scheduling.engine.problem import Problem
from tests import problems
from tests.problems import (
    AMS,
    MAARSSEN,
    RTM,
    UTRECHT,
    ZEIST,
    booking,
    carrier,
    leg,
    problem,
    promise,
    random_data,
    shape,
)

COMBINED, APART = ["+A +B -AB"], ["+A -A", "+B -B"]


@pytest.fixture(params=METHODS)
def planned(request):
    return partial(problems.planned, method=request.param)


def times(plan, drive=0):
    return [f"{stop.time:%H:%M:%S}" for stop in plan.drives[drive].stops]


def neighbours(direction="to", b_time="08:00", **b):
    return booking("A", "08:00", direction), booking("B", b_time, direction, MAARSSEN, **b)


@pytest.mark.parametrize(("shared_trip", "expected"), [(60, COMBINED), (61, APART)])
def test_the_allowance_is_met_to_the_minute(planned, shared_trip, expected):
    legs = [
        leg(UTRECHT, AMS, 50),
        leg(MAARSSEN, AMS, 45),
        leg(UTRECHT, MAARSSEN, shared_trip - 45),
        leg(MAARSSEN, UTRECHT, 30),
    ]
    current = promise(fraction=0.2, least=0, most=15)
    assert shape(planned(problem(*neighbours(), economic=current, legs=legs))) == expected


def test_comfort_rides_alone(planned):
    assert shape(planned(problem(*neighbours()))) == COMBINED
    assert shape(planned(problem(*neighbours(promise="comfort")))) == APART


def test_comfort_can_still_be_matched(planned):
    both = booking("A", promise="comfort"), booking("B", "08:30", "back", promise="comfort")
    assert shape(planned(problem(*both))) == ["+A -A +B -B"]


def test_nobody_sits_waiting_for_a_later_back_party(planned):
    assert shape(planned(problem(*neighbours("back", "08:20")))) == APART


def test_with_a_wait_promised_the_taxi_leaves_when_the_last_is_ready(planned):
    plan = planned(problem(*neighbours("back", "08:20"), economic=promise(wait=30)))
    assert shape(plan) == ["+AB -B -A"]
    assert times(plan)[0] == "08:20:00"


@pytest.mark.parametrize(("spare", "expected"), [(True, ["+AB -B -A"]), (False, APART)])
def test_unused_extra_can_be_spent_as_wait(planned, spare, expected):
    terms = promise(least=30, wait=0, spare=spare)
    assert shape(planned(problem(*neighbours("back", "08:10"), economic=terms))) == expected


@pytest.mark.parametrize(("direction", "stop"), [("to", 1), ("back", 0)])
def test_a_booking_alone_keeps_its_airport_time(planned, direction, stop):
    plan = planned(problem(booking("A", "08:00", direction), economic=promise(wait=30)))
    assert times(plan)[stop] == "08:00:00"


def test_a_match_moves_nobody_for_no_gain(planned):
    both, terms = (booking("A", "08:00"), booking("B", "08:40", "back")), promise(wait=30)
    for rate in (0, 30):
        plan = planned(problem(*both, economic=terms, carriers=[carrier(cost_per_hour=rate)]))
        assert times(plan)[1:3] == ["08:00:00", "08:40:00"]


def test_one_address_and_time_is_one_stop(planned):
    plan = planned(problem(booking("A"), booking("B"), handling_minutes_per_passenger=1))
    assert shape(plan) == ["+AB -AB"]


def test_handling_comes_before_the_leg_and_counts_as_the_others_extra(planned):
    legs = [leg(UTRECHT, AMS, 50), leg(MAARSSEN, AMS, 45), leg(UTRECHT, MAARSSEN, 10)]
    handling = {"handling_minutes_per_passenger": 1, "handling_minutes_per_luggage_unit": 0.5}
    plan = planned(problem(*neighbours(), legs=legs, **handling))
    assert times(plan) == ["06:59:00", "07:12:00", "08:00:00"]
    tight = promise(least=7, most=7)
    assert shape(planned(problem(*neighbours(), legs=legs, economic=tight, **handling))) == APART


@pytest.mark.parametrize("seed", range(6))
def test_the_order_of_the_file_changes_nothing(planned, seed):
    data = random_data(seed, 14, counts=seed % 2)
    data["carriers"].append({**data["carriers"][0], "name": "A twin"})
    first = planned(Problem.model_validate(data))
    for key in ("bookings", "carriers", "airports", "promises", "vehicle_types"):
        random.Random(seed).shuffle(data[key])
    for firm in data["carriers"]:
        firm["fleet"] = firm["fleet"][::-1]
    assert planned(Problem.model_validate(data)) == first


@pytest.mark.parametrize(("there", "back", "order"), [(10, 40, "+A +B"), (40, 10, "+B +A")])
def test_the_stop_order_follows_the_short_way(planned, there, back, order):
    legs = [leg(UTRECHT, MAARSSEN, 10, km=there), leg(MAARSSEN, UTRECHT, 10, km=back)]
    plan = planned(problem(*neighbours(), legs=legs, economic=promise(least=30)))
    assert shape(plan) == [f"{order} -AB"]


@pytest.mark.parametrize(
    ("to", "back", "matched"),
    [
        ("2027-03-28T01:45:00+01:00", "2027-03-28T03:15:00+02:00", True),
        ("2027-10-31T02:30:00+02:00", "2027-10-31T02:00:00+01:00", True),
        ("2027-10-31T02:15:00+02:00", "2027-10-31T02:45:00+01:00", False),
    ],
)
def test_the_night_that_the_clocks_change_counts_elapsed_minutes(planned, to, back, matched):
    both = booking("A", to), booking("B", back, "back")
    plan = planned(problem(*both, legs=[leg(UTRECHT, AMS, 50)]))
    assert shape(plan) == (["+A -A +B -B"] if matched else APART)
    pickup, dropoff = plan.drives[0].stops[:2]
    assert (dropoff.time - pickup.time).total_seconds() == 50 * 60
    assert dropoff.time.isoformat() == to


def test_no_bookings(planned):
    plan = planned(problem())
    assert (plan.drives, plan.unplanned, plan.km, plan.solo_km) == ((), (), 0, 0)


def test_an_address_at_the_airport_itself(planned):
    plan = planned(problem(booking("A", at=AMS), carriers=[carrier(at=AMS, count=1)]))
    assert (shape(plan), times(plan), plan.km) == (["+A -A"], ["08:00:00"] * 2, 0)


@pytest.mark.parametrize(
    ("fields", "carriers", "reason"),
    [
        ({"passengers": 9}, None, "9 passengers; the largest vehicle has 8 seats"),
        ({"luggage": 33}, None, "33 LU of luggage; the largest vehicle with enough seats takes 32"),
        ({}, [], "no carrier has a vehicle"),
        ({"passengers": 6}, [carrier(count=0)], "no bus is free"),
    ],
)
def test_an_unplanned_booking_says_why(planned, fields, carriers, reason):
    plan = planned(
        problem(booking("A", **fields), booking("B", "09:00", "back"), carriers=carriers)
    )
    assert plan.unplanned[0].reference == "A"
    assert plan.unplanned[0].reason.startswith(reason)


@pytest.mark.parametrize(
    ("load", "vehicles"),
    [
        ({"passengers": 3, "luggage": 14}, ["car"]),
        ({"passengers": 4}, ["bus"]),
        ({"luggage": 15}, ["bus"]),
        ({"luggage": 29}, ["bus", "car"]),
    ],
)
def test_the_smallest_vehicle_that_fits(planned, load, vehicles):
    plan = planned(problem(*neighbours(**load)))
    assert sorted(drive.vehicle for drive in plan.drives) == vehicles


def test_a_combination_can_serve_two_airports(planned):
    legs = [leg(ZEIST, RTM, 70), leg(ZEIST, AMS, 50), leg(AMS, RTM, 30)]
    both = booking("A", "08:00", at=ZEIST), booking("B", "08:30", at=ZEIST, airport="RTM")
    assert shape(planned(problem(*both, legs=legs))) == ["+AB -A -B"]


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ({}, ["+A +B -AB +CD -D -C"]),
        ({"matching": False}, ["+A +B -AB", "+CD -D -C"]),
        ({"max_rides_per_drive": 1}, ["+A +B -AB", "+CD -D -C"]),
        ({"max_driver_wait_minutes": 29}, ["+A +B -AB", "+CD -D -C"]),
        ({"matching": False, "to_combinations": False}, [*APART, "+CD -D -C"]),
        ({"matching": False, "back_combinations": False}, [*COMBINED, "+C -C", "+D -D"]),
        ({"matching": False, "max_bookings_per_ride": 1}, [*APART, "+C -C", "+D -D"]),
        ({"max_service_minutes": 10}, [*APART, "+C -C", "+D -D"]),
    ],
)
def test_the_policy_and_its_switches(planned, policy, expected):
    back = booking("C", "08:30", "back"), booking("D", "08:30", "back", MAARSSEN)
    assert shape(planned(problem(*neighbours(), *back, **policy))) == expected


def test_the_cheapest_carrier_wins_and_solo_km_stay_with_the_nearest(planned):
    firms = [carrier("Near", UTRECHT, cost_per_km=2), carrier("Cheap", RTM, cost_per_km=0.5)]
    plan = planned(problem(booking("A"), carriers=firms))
    assert plan.drives[0].carrier == "Cheap"
    assert plan.cost == pytest.approx(plan.km / 2, abs=0.001)
    assert plan.solo_km == planned(problem(booking("A"), carriers=firms[:1])).km


def test_a_safety_margin_pads_every_travel_time(planned):
    def minutes(given):
        first, last = planned(given).drives[0].stops
        return (last.time - first.time).total_seconds() / 60

    for legs in ([], [leg(UTRECHT, AMS, 50)]):
        plain = problem(booking("A"), legs=legs)
        padded = plain.model_copy(update={"travel": plain.travel.padded(0.2)})
        assert minutes(padded) == pytest.approx(1.2 * minutes(plain), abs=0.03)
