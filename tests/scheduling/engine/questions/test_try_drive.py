import math
import random
from datetime import datetime
from itertools import groupby

import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.problem import Problem
from scheduling.engine.questions import HandStop, QuestionError, Questions
from scheduling.engine.validator import validate
from scheduling.engine.violations import Rule
from scheduling.engine.writeup import plan_of
from tests.brute_force import World
from tests.problems import (
    AMS,
    DEPOT,
    MAARSSEN,
    UTRECHT,
    booking,
    carrier,
    leg,
    problem,
    promise,
    random_data,
)
from tests.scheduling.engine.questions.days import asked, at, changed, random_day, stops

LEGS = [
    leg(a, b, minutes)
    for one, other, minutes in (
        (DEPOT, UTRECHT, 30),
        (DEPOT, AMS, 20),
        (UTRECHT, AMS, 50),
        (UTRECHT, MAARSSEN, 30),
        (MAARSSEN, AMS, 40),
    )
    for a, b in ((one, other), (other, one))
]


def tried(text, *bookings, **settings):
    return asked(problem(*bookings, legs=LEGS, **settings)).try_drive("Alphen", "car", stops(text))


def times(trial):
    return " ".join(f"{stop.time:%H:%M}" for stop in trial.drive.stops)


def broken(trial):
    return [(v.rule, "".join(v.references), v.excess and round(v.excess)) for v in trial.violations]


def test_a_valid_drive_has_its_times_cost_and_customers():
    trial = tried(
        "+A +B -AB",
        booking("A"),
        booking("B", "08:10", at=MAARSSEN),
        economic=promise(least=25, wait=15),
        carriers=[carrier(cost_per_km=0.5, cost_per_hour=30, cost_per_drive=5)],
    )
    assert (times(trial), trial.violations) == ("06:50 07:20 08:00", ())
    assert (trial.leaves, trial.returns) == (at("06:20"), at("08:20"))
    assert (trial.km, trial.cost) == (120, 125)
    assert [(c.reference, c.extra, c.allowance, c.wait, c.wait_limit) for c in trial.customers] == [
        ("A", 20, 25, 0, 15),
        ("B", 0, 25, 10, 15),
    ]


A, BACK = booking("A"), booking("A", direction="back")


@pytest.mark.parametrize(
    ("text", "bookings", "expected", "violations"),
    [
        ("+A +B -AB", [A, booking("B", at=MAARSSEN)], "06:50 07:20 08:00", [("extra", "A", 5)]),
        ("+AB -AB", [A, booking("B", "08:20")], "07:10 08:00", [("wait", "B", 20)]),
        ("+AB -AB", [BACK, booking("B", "08:20", "back")], "08:20 09:10", [("wait", "A", 20)]),
        # The first goes early, so that the second makes its flight.
        ("+A -A +B -B", [A, booking("B", "09:30")], "07:00 07:50 08:40 09:30", [("wait", "A", 10)]),
        (
            "+A -A +B -B",
            [A, booking("B", "07:45", "back")],
            "07:10 08:00 08:00 08:50",
            [("wait", "B", 15)],
        ),
        (
            "+A -A +B -B",
            [BACK, booking("B", "09:30")],
            "08:00 08:50 08:50 09:40",
            [("airport_time", "B", 10)],
        ),
        (
            "+A -A +B -B",
            [A, booking("B", "09:25", "back")],
            "07:10 08:00 09:25 10:15",
            [("driver_wait", "B", 25)],
        ),
        ("+A@07:00 -A", [A], "07:00 07:50", [("wait", "A", 10)]),
        ("+A -A@08:05", [A], "07:15 08:05", [("airport_time", "A", 5)]),
        ("+A@07:20 -A@08:00", [A], "07:20 08:00", [("travel_time", "A", 10)]),
        ("+A@07:00 -A@08:00", [A], "07:00 08:00", [("idle_with_passengers", "A", 10)]),
        (
            "+A -A +B@08:40 -B",
            [BACK, booking("B", "09:30")],
            "08:00 08:50 08:40 09:30",
            [("travel_time", "B", 10)],
        ),
        ("+A -A", [booking("A", passengers=6)], "07:10 08:00", [("seats", "A", 2)]),
    ],
)
def test_what_gives_way_when_no_timing_is_valid(text, bookings, expected, violations):
    trial = tried(text, *bookings)
    assert (times(trial), broken(trial)) == (expected, violations)


def test_a_promised_wait_is_used_before_the_drive_is_called_too_long():
    bookings = A, booking("B", "09:00", "back")
    settings = {"economic": promise(wait=30), "max_service_minutes": 150}
    assert broken(tried("+A -A +B -B", *bookings, **settings)) == [("service_time", "", 10)]
    trial = tried("+A -A +B -B", BACK, booking("B", "10:40"), **settings)
    assert trial.violations == ()
    assert sum(customer.wait for customer in trial.customers) == 10


def test_fleet_counts_are_judged_without_the_bookings_taken():
    one_car = [carrier(vehicles=["car"], count=1)]
    day = problem(A, booking("B"), carriers=one_car)
    questions = asked(day, "+A -A")
    assert broken(questions.try_drive("Alphen", "car", stops("+AB -AB"))) == []
    assert broken(questions.try_drive("Alphen", "car", stops("+B -B"))) == [("fleet_count", "", 1)]
    shared = asked(day, "+AB -AB")
    assert broken(shared.try_drive("Alphen", "car", stops("+B -B"))) == [("fleet_count", "", 1)]


def test_a_promised_wait_is_used_to_get_a_vehicle_and_to_keep_the_hours():
    settings = {"economic": promise(wait=30), "legs": LEGS}
    day = problem(A, booking("B", "08:20", "back"), carriers=[carrier(count=1)], **settings)
    trial = asked(day, "+A -A").try_drive("Alphen", "car", stops("+B -B"))
    assert (times(trial), trial.violations) == ("08:40 09:30", ())
    trial = asked(changed(day, now=at("08:15").isoformat())).try_drive(
        "Alphen", "car", stops("+B -B")
    )
    assert (times(trial), trial.violations) == ("08:35 09:25", ())


def test_pins_are_named():
    day = problem(A, booking("B"), booking("C"))
    gone = asked(day).try_drive("Alphen", "car", stops("+C -C")).drive.model_dump(mode="json")
    questions = asked(changed(day, keep_apart=[["A", "B"]]))
    assert broken(questions.try_drive("Alphen", "car", stops("+AB -AB")))[0][0] == Rule.KEEP_APART
    trial = asked(changed(day, drives_under_way=[gone]), "+C -C").try_drive(
        "Alphen", "car", stops("+AC -AC")
    )
    assert broken(trial) == [("fixed_drive", "C", None)]


@pytest.mark.parametrize(
    ("vehicle", "given", "rule"),
    [
        ("boat", stops("+A -A"), Rule.UNKNOWN_NAME),
        ("car", stops("+Z -Z"), Rule.UNKNOWN_NAME),
        ("car", [], Rule.STOP),
        ("car", [HandStop()], Rule.STOP),
        ("car", [HandStop(["A"], ["A"])], Rule.STOP),
        ("car", stops("+AB -AB"), Rule.STOP),
        ("car", stops("-A +A"), Rule.STOP_ORDER),
        ("car", stops("+A"), Rule.STOP_ORDER),
        ("car", stops("+A -A +A -A"), Rule.SERVED_ONCE),
    ],
)
def test_stops_that_cannot_be_followed_give_one_violation(vehicle, given, rule):
    trial = asked(problem(A, booking("B", at=MAARSSEN))).try_drive("Alphen", vehicle, given)
    assert (trial.drive, [violation.rule for violation in trial.violations]) == (None, [rule])


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        (None, stops("+A -A"), "carrier: must be a valid string"),
        ("Alphen", None, "list of HandStop"),
        ("Alphen", [{"pickup": ["A"]}], "list of HandStop"),
        ("Alphen", [HandStop("A")], "stop 1, pickup: must be a list of references"),
        ("Alphen", [HandStop(["A"], time=datetime.fromisoformat("2027-03-10"))], "UTC offset"),
        ("Alphen", [HandStop(["A"], time="")], "stop 1, time: must be an ISO 8601 time"),
        ("Alphen", stops("+A -A") * 51, "102 stops; the limit is 100"),
    ],
)
def test_input_of_the_wrong_kind_is_named(name, given, message):
    with pytest.raises(QuestionError, match=message):
        asked(problem(A)).try_drive(name, "car", given)


def random_rides(rng, data):
    """Up to four rides, mostly in the order of their times."""
    bookings = sorted(rng.sample(data["bookings"], rng.randint(1, 4)), key=lambda b: b["time"])
    if rng.random() < 0.2:
        rng.shuffle(bookings)
    groups = []
    for one in bookings:
        if not (groups and groups[-1][0]["direction"] == one["direction"] and rng.random() < 0.6):
            groups.append([])
        groups[-1].append(one)
    names = [[one["reference"] for one in group] for group in groups]
    return [(rng.sample(group, len(group)), rng.sample(group, len(group))) for group in names]


@pytest.mark.parametrize("seed", range(12))
def test_valid_just_when_brute_force_finds_a_timing_and_judged_as_the_validator_does(seed):
    rng, data = random.Random(seed), random_data(seed, 10, hours=6)
    for one in data["bookings"]:
        one["promise"] = "economic"
    day, world = Problem.model_validate(data), World(data)
    questions, instance = asked(day), Instance(day)
    for _ in range(40):
        chain = random_rides(rng, data)
        given = [
            HandStop(**{side: list(names)})
            for ride in chain
            for end, side in enumerate(("pickup", "dropoff"))
            for _, names in groupby(ride[end], key=lambda name, end=end: world.ends(name)[end])
        ]
        trial = questions.try_drive("A", "bus", given)
        rides = [world.ride(*ride) for ride in chain]
        cost = world.cost(rides, world.fleets[1:2]) if all(rides) else math.inf
        assert (math.inf if trial.violations else trial.cost) == pytest.approx(cost, abs=0.02)
        judged = validate(instance, plan_of(instance, "edited", [trial.drive]), totals=False)
        assert [v.message for v in judged] == [v.message for v in trial.violations]

        # Only a Back party that must be fetched first can make anyone late.
        directions = [world.bookings[ins[0]]["direction"] for ins, _ in chain]
        avoidable = chain[: directions.index("back")] if "back" in directions else chain
        for customer in trial.customers:
            back = world.bookings[customer.reference]["direction"] == "back"
            if back or any(customer.reference in ins for ins, _ in avoidable):
                assert customer.wait > -0.02
        assert not {Rule.TRAVEL_TIME, Rule.IDLE_WITH_PASSENGERS} & {v.rule for v in judged}


@pytest.mark.parametrize("seed", range(6))
def test_any_stops_with_any_fixed_times_get_an_answer_that_keeps_those_times(seed):
    rng, (_, day, plan) = random.Random(seed), random_day(seed, pins=True, counts=True)
    questions = Questions(day, plan)
    moments = [at(f"{hour:02}:{minute:02}") for hour in range(6, 12) for minute in (0, 17, 40)]
    moments += [moments[0].replace(year=year) for year in (1900, 2200)]
    for _ in range(30):
        names = 2 * [one.reference for one in rng.sample(day.bookings, rng.randint(1, 5))]
        rng.shuffle(names)
        given = [
            HandStop(
                **{"dropoff" if name in names[:n] else "pickup": [name]},
                time=rng.choice(moments) if rng.random() < 0.25 else None,
            )
            for n, name in enumerate(names)
        ]
        written = questions.try_drive("A", "car", given).drive.stops
        assert all(g.time in (None, w.time) for g, w in zip(given, written, strict=True))
