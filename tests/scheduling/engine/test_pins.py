"""What planners and disruptions put in a problem file, for every method."""

import json
from functools import partial

import pytest

from scheduling.engine import files
from scheduling.engine.disturbance import disturbance, rank
from scheduling.engine.instance import Instance
from scheduling.engine.methods import METHODS, Planning
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate
from scheduling.engine.violations import Rule
from tests import problems
from tests.problems import (
    AMS,
    DEPOT,
    MAARSSEN,
    UTRECHT,
    ZEIST,
    booking,
    carrier,
    leg,
    problem_data,
    promise,
    random_data,
    shape,
    with_pins,
)

LEGS = [leg(UTRECHT, AMS, 50), leg(DEPOT, UTRECHT, 40), leg(AMS, DEPOT, 30)]
A, B, C = booking("A"), booking("B", at=MAARSSEN), booking("C", "08:30", "back")


@pytest.fixture(params=METHODS)
def planned(request):
    return partial(problems.planned, method=request.param)


def at(time):
    return f"2027-03-10T{time}:00+01:00"


def data(*bookings, economic=None, cheap=None, **keys):
    firms = [carrier("Cheap") | (cheap or {}), carrier("Dear", cost_per_km=3)]
    return problem_data(*bookings, economic=economic, carriers=firms, legs=LEGS) | keys


def day(*bookings, **keys):
    return Problem.model_validate(data(*bookings, **keys))


def drive_of_a(pickup="07:10", dropoff="08:00", **fields):
    stops = [{"time": at(pickup), "pickup": ["A"]}, {"time": at(dropoff), "dropoff": ["A"]}]
    return {"carrier": "Dear", "vehicle": "car", "stops": stops, **fields}


def carriers(plan):
    return {name: drive.carrier for drive in plan.drives for name in drive.references}


def test_two_bookings_kept_apart(planned):
    assert shape(planned(day(A, B, keep_apart=[["B", "A"]]))) == ["+A -A", "+B -B"]


def test_bookings_kept_together_ride_together_even_at_a_loss(planned):
    only_dear_buses = {"cheap": {"fleet": [{"vehicle": "car"}]}}
    both = A | {"passengers": 3}, B | {"passengers": 3}
    assert shape(planned(day(*both, **only_dear_buses))) == ["+A -A", "+B -B"]
    plan = planned(day(*both, **only_dear_buses, keep_together=[["A", "B"]]))
    assert shape(plan) == ["+A +B -AB"]


@pytest.mark.parametrize(
    ("other", "keys", "cause"),
    [
        (C | {"reference": "B"}, {}, "a ride cannot be both To and Back"),
        (B, {"keep_apart": [["A", "B"]]}, "they are also kept apart"),
        (B, {"pinned_rides": [["A"]]}, "a pinned ride has only some of them"),
        (B | {"carrier": "Dear"}, {}, "they are pinned to different carriers (Cheap, Dear)"),
        (B | {"promise": "comfort"}, {}, "one of them was promised a ride alone"),
        (B | {"passengers": 8}, {}, "no vehicle has the seats and luggage space"),
        (B | {"time": at("12:00")}, {}, "no free vehicle can take them together"),
    ],
)
def test_bookings_that_cannot_be_kept_together_are_unplanned_with_the_cause(
    planned, other, keys, cause
):
    plan = planned(day(A | {"carrier": "Cheap"}, other, keep_together=[["A", "B"]], **keys))
    assert not plan.drives
    assert plan.unplanned[0].reason.startswith(f"it must ride with B, but {cause}")


def test_a_pinned_carrier_without_the_vehicle_is_not_called_busy(planned):
    party = A | {"passengers": 6, "carrier": "Cheap"}
    (left,) = planned(day(party, cheap={"fleet": [{"vehicle": "car"}]})).unplanned
    assert left.reason == "it is pinned to Cheap, which has no bus; lift the pin"


def test_a_pinned_ride_takes_nobody_else_but_can_be_matched(planned):
    back = booking("C", "08:30", "back", ZEIST)
    plan = planned(day(A, B, back, pinned_rides=[["A"]]))
    assert "+B -B" in " ".join(shape(plan))
    assert len(plan.drives) == 2


def test_a_pinned_ride_of_three(planned):
    three = A, B, booking("C", at=ZEIST)
    plan = planned(day(*three, economic=promise(least=30), pinned_rides=[["A", "B", "C"]]))
    assert shape(plan) == ["+A +C +B -ABC"]


def test_a_booking_pinned_to_a_dearer_carrier(planned):
    assert carriers(planned(day(A | {"carrier": "Dear"}, booking("B", "15:00")))) == {
        "A": "Dear",
        "B": "Cheap",
    }


@pytest.mark.parametrize("key", ["pinned_drives", "drives_under_way"])
def test_a_fixed_drive_stays_as_it_is_and_keeps_its_vehicle(planned, key):
    one_car = {"fleet": [{"vehicle": "car", "count": 1}]}
    plan = planned(day(A, B, cheap=one_car, **{key: [drive_of_a(carrier="Cheap")]}))
    assert (shape(plan), carriers(plan)) == (["+A -A", "+B -B"], {"A": "Cheap", "B": "Dear"})
    assert carriers(planned(day(A, B, C, **{key: [drive_of_a()]})))["A"] == "Dear"


def test_the_bound_counts_the_fixed_drives():
    plan = problems.planned(day(A, B, C, pinned_drives=[drive_of_a()]), "joint")
    assert (plan.lower_bound, plan.ended) == (pytest.approx(plan.cost, abs=0.002), "proven")


@pytest.mark.parametrize(
    "keys",
    [
        {"pinned_drives": [drive_of_a("06:10", "07:00", reason="She asked to be early")]},
        {"drives_under_way": [drive_of_a("07:30", "08:10")], "now": at("07:00")},
    ],
)
def test_a_reason_or_being_under_way_answers_for_a_broken_promise(planned, keys):
    plan = planned(day(A, booking("B", "15:00"), **keys))
    assert carriers(plan) == {"A": "Dear", "B": "Cheap"}


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ([("06:30", "08:30")], "Cheap"),
        ([("06:31", "12:00")], "Dear"),
        ([("05:00", "08:29")], "Dear"),
        ([("07:00", "09:00"), ("05:00", "07:00")], "Cheap"),
        ([("05:00", "07:00"), ("07:01", "09:00")], "Dear"),
        ([], "Dear"),
    ],
)
def test_a_drive_lies_within_its_carriers_hours_from_depot_to_depot(planned, hours, expected):
    available = [{"start": at(start), "end": at(end)} for start, end in hours]
    assert carriers(planned(day(A, cheap={"available": available}))) == {"A": expected}


def test_a_promised_wait_is_used_only_as_far_as_the_hours_need(planned):
    hours = {"available": [{"start": at("05:00"), "end": at("08:20")}]}
    (drive,) = planned(day(A, economic=promise(wait=30), cheap=hours)).drives
    assert (drive.carrier, drive.stops[1].time.isoformat()) == ("Cheap", at("07:50"))


def test_no_drive_leaves_before_now(planned):
    assert not planned(day(A, now=at("06:30"))).unplanned
    (left,) = planned(day(A, now=at("06:31"))).unplanned
    assert "that leaves its depot from now on can be there in time" in left.reason


def previous(pickup=0, carrier=0, **drive):
    prices = {"cost_per_changed_pickup": pickup, "cost_per_changed_carrier": carrier}
    return {"drives": [drive_of_a(**drive)], **prices}


@pytest.mark.parametrize(("price", "moved"), [(10, ["A"]), (500, [])])
def test_a_known_pick_up_moves_only_for_a_gain_above_its_price(planned, price, moved):
    given = day(A, B, economic=promise(least=10, most=10), previous=previous(pickup=price))
    assert disturbance(given, planned(given).drives).changed_pickups == moved


@pytest.mark.parametrize(("price", "expected"), [(239, "Cheap"), (241, "Dear")])
def test_a_known_carrier_changes_only_for_a_gain_above_its_price(planned, price, expected):
    plan = planned(day(A, previous=previous(carrier=price)))
    assert (carriers(plan), plan.km) == ({"A": expected}, 120)


def test_a_known_pick_up_is_kept_although_the_wait_could_now_be_less(planned):
    known = previous(pickup=5) | {"drives": [drive_of_a("06:55", "07:45")]}
    (drive,) = planned(day(A, economic=promise(wait=30), previous=known)).drives
    assert f"{drive.stops[0].time:%H:%M}" == "06:55"


def test_with_prices_on_changes_the_bound_is_still_one_on_cost():
    plan = problems.planned(day(A, previous=previous(carrier=500)), "joint")
    assert (plan.cost, plan.lower_bound) == (360, 120)


@pytest.mark.parametrize("seed", range(12))
def test_a_replan_after_a_cancellation_disturbs_fewer_people(seed):
    before = random_data(seed, 14, counts=seed % 2, hours=6)
    known = files.as_json(problems.planned(Problem.model_validate(before), "greedy"))["drives"]
    after = before | {"bookings": before["bookings"][1:]}
    prices = {"cost_per_changed_pickup": 30, "cost_per_changed_carrier": 15}
    given = Problem.model_validate(after | {"previous": {"drives": known, **prices}})
    careful = problems.planned(given, "joint")
    careless = problems.planned(Problem.model_validate(after), "joint")
    unplanned, price = rank(given, careless)
    assert rank(given, careful) <= (unplanned, price + 0.05)
    assert careful.lower_bound <= careless.cost + 0.05 <= careful.cost + 0.1


@pytest.mark.parametrize("seed", range(20))
def test_every_method_and_the_solo_plan_keep_random_pins(planned, seed):
    given = Problem.model_validate(with_pins(random_data(seed, 10, counts=seed % 2), seed))
    first = planned(given)
    pinned = given.model_copy(update={"drives_under_way": first.drives[:1]})
    assert set(first.drives[:1]) <= set(planned(pinned).drives)
    assert validate(Instance(pinned), Planning(pinned, "joint").solo()) == []


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"keep_apart": [["A", "B"]]}, Rule.KEEP_APART),
        ({"keep_together": [["A", "C"]]}, Rule.KEEP_TOGETHER),
        ({"pinned_rides": [["B"]]}, Rule.PINNED_RIDE),
        ({"bookings": [A, B | {"carrier": "Dear"}, C]}, Rule.PINNED_CARRIER),
        ({"pinned_drives": [drive_of_a()]}, Rule.FIXED_DRIVE),
        ({"drives_under_way": [drive_of_a()]}, Rule.FIXED_DRIVE),
        ({"now": at("07:00")}, Rule.AVAILABLE_HOURS),
        ({"cheap": {"available": []}}, Rule.AVAILABLE_HOURS),
    ],
)
def test_the_validator_names_a_pin_that_is_not_kept(keys, rule):
    plan = problems.planned(day(A, B, C))
    assert {violation.rule for violation in validate(Instance(day(A, B, C, **keys)), plan)} == {
        rule
    }


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"keep_apart": [["A", "X"]]}, "keep_apart: unknown booking 'X'"),
        ({"keep_together": [["A", "A"]]}, "keep_together: booking 'A' is listed 2 times"),
        ({"pinned_rides": [["A"], ["A", "B"]]}, "pinned_rides: booking 'A' is listed 2 times"),
        ({"pinned_rides": [[]]}, "pinned_rides[0]"),
        ({"bookings": [A | {"carrier": "Gone"}]}, "booking 'A': unknown carrier 'Gone'"),
        ({"pinned_drives": [drive_of_a()], "drives_under_way": [drive_of_a()]}, "listed 2 times"),
        ({"drives_under_way": [drive_of_a(vehicle="van")]}, "drives_under_way[0]: Dear has no van"),
        (
            {"pinned_drives": [drive_of_a("06:10", "07:00")]},
            "pinned_drives[0]: A: waits 60.0 minutes; at most 0.0 were promised; give the drive a",
        ),
        ({"pinned_drives": [drive_of_a("07:30", reason="Hurry")]}, "20.0 minutes too late"),
        ({"pinned_drives": [drive_of_a()], "keep_together": [["A", "B"]]}, "must ride together"),
    ],
)
def test_pins_that_cannot_hold_are_refused_with_the_cause(tmp_path, keys, message):
    (tmp_path / "problem.json").write_text(json.dumps(data(A, B, **keys)))
    with pytest.raises(files.FileError) as raised:
        files.read_problem(tmp_path / "problem.json")
    assert message in str(raised.value)
