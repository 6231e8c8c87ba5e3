import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.validator import validate
from scheduling.engine.violations import Rule
from tests.problems import (
    AMS,
    MAARSSEN,
    UTRECHT,
    booking,
    carrier,
    leg,
    planned,
    problem,
    promise,
)

LEGS = [
    leg(UTRECHT, AMS, 50),
    leg(AMS, UTRECHT, 50),
    leg(MAARSSEN, AMS, 45),
    leg(UTRECHT, MAARSSEN, 10),
    leg(MAARSSEN, UTRECHT, 10),
]
GOOD = "07:05+A 07:15+B 08:00-AB 08:30+C 09:20-C"


def day(b=None, c=None, **settings):
    bookings = booking("A"), booking("B", at=MAARSSEN), booking("C", "08:30", "back")
    changed = (old | (new or {}) for old, new in zip(bookings, (None, b, c), strict=True))
    return Instance(problem(*changed, legs=LEGS, **settings))


def written(*drives, unplanned=(), vehicle="car"):
    def stop(text):
        key = "pickup" if text[5] == "+" else "dropoff"
        return {"time": f"2027-03-10T{text[:5]}:00+01:00", key: list(text[6:])}

    return Plan.model_validate(
        {
            "version": 1,
            "method": "edited",
            **dict.fromkeys(("km", "cost", "solo_km"), 0),
            "drives": [
                {"carrier": "Alphen", "vehicle": vehicle, "stops": [stop(s) for s in drive.split()]}
                for drive in drives
            ],
            "unplanned": [{"reference": name, "reason": "by hand"} for name in unplanned],
        }
    )


def rules(instance, plan):
    return {violation.rule for violation in validate(instance, plan, totals=False)}


def test_a_good_plan_has_no_violation():
    assert rules(day(), written(GOOD)) == set()


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        ({"b": {"passengers": 4}}, Rule.SEATS),
        ({"c": {"luggage": 19}}, Rule.LUGGAGE),
        ({"b": {"promise": "comfort"}}, Rule.NOT_SHARED),
        ({"economic": promise(least=4, most=4)}, Rule.EXTRA),
        ({"b": {"time": "2027-03-10T07:59:58+01:00"}}, Rule.AIRPORT_TIME),
        ({"c": {"time": "2027-03-10T08:31:00+01:00"}}, Rule.AIRPORT_TIME),
        ({"b": {"time": "2027-03-10T08:01:00+01:00"}}, Rule.WAIT),
        ({"max_driver_wait_minutes": 29}, Rule.DRIVER_WAIT),
        ({"max_service_minutes": 134}, Rule.SERVICE_TIME),
        ({"max_bookings_per_ride": 1}, Rule.BOOKINGS_PER_RIDE),
        ({"max_rides_per_drive": 1}, Rule.RIDES_PER_DRIVE),
        ({"matching": False}, Rule.SWITCHED_OFF),
        ({"to_combinations": False}, Rule.SWITCHED_OFF),
        ({"handling_minutes_per_passenger": 1}, Rule.TRAVEL_TIME),
        ({"carriers": [carrier(count=0)]}, Rule.FLEET_COUNT),
        ({"carriers": [carrier(vehicles=["bus"])]}, Rule.UNKNOWN_NAME),
    ],
)
def test_a_stricter_problem_names_the_one_rule(settings, rule):
    assert rules(day(**settings), written(GOOD)) == {rule}


@pytest.mark.parametrize(
    ("plan", "rule"),
    [
        (written("07:04+A 07:15+B 08:00-AB", unplanned="C"), Rule.IDLE_WITH_PASSENGERS),
        (written("07:06+A 07:15+B 08:00-AB", unplanned="C"), Rule.TRAVEL_TIME),
        (written("07:05+AB 08:00-AB", unplanned="C"), Rule.STOP),
        (written("07:05+A 07:15+B 08:00-A", unplanned="C"), Rule.STOP_ORDER),
        (written("07:10+A 08:00-AB", unplanned="BC"), Rule.STOP_ORDER),
        (written(GOOD, ""), Rule.STOP),
        (written(GOOD, "07:10+X 08:00-X"), Rule.UNKNOWN_NAME),
        (written(GOOD, unplanned="X"), Rule.UNKNOWN_NAME),
        (written(GOOD, unplanned="A"), Rule.SERVED_ONCE),
        (written("07:05+A 07:15+B 08:00-AB"), Rule.SERVED_ONCE),
    ],
)
def test_a_wrong_plan_names_the_one_rule(plan, rule):
    assert rules(day(), plan) == {rule}


def test_a_ride_cannot_turn_round_with_a_passenger_aboard():
    plan = written("07:05+A 07:15+B 08:00-A 08:00+C 08:00-B 08:50-C")
    instance = day(c={"time": "2027-03-10T08:00:00+01:00"})
    assert rules(instance, plan) == {Rule.STOP_ORDER, Rule.DIRECTION}


def test_a_violation_says_who_where_and_by_how_much():
    (found,) = validate(day(economic=promise(least=3, most=3)), written(GOOD))
    assert (found.drive, found.references, found.excess) == (1, ("A",), pytest.approx(2))
    assert str(found) == "drive 1: A: 5.0 extra minutes; at most 3.0 were promised"


def test_two_drives_at_once_need_two_vehicles():
    plan = written("07:10+A 08:00-A", "07:15+B 08:00-B", unplanned="C")
    assert rules(day(carriers=[carrier(count=2)]), plan) == set()
    assert rules(day(carriers=[carrier(count=1)]), plan) == {Rule.FLEET_COUNT}


@pytest.mark.parametrize("key", ["km", "cost", "solo_km", "lower_bound"])
def test_wrong_totals_are_found(key):
    plan = planned(day().problem)
    wrong = plan.model_copy(update={key: (getattr(plan, key) or plan.cost) + 1})
    assert [violation.rule for violation in validate(day(), wrong)] == [Rule.TOTALS]
