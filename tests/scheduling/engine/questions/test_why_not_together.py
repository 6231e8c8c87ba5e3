import math
from itertools import combinations, pairwise, permutations

import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.questions import QuestionError, Questions, Verdict
from scheduling.engine.validator import validate
from scheduling.engine.violations import Rule
from tests.problems import (
    AMS,
    MAARSSEN,
    UTRECHT,
    ZEIST,
    booking,
    carrier,
    leg,
    problem,
    promise,
    shape,
)
from tests.scheduling.engine.questions.days import (
    EveryPlace,
    asked,
    at,
    by_hand,
    changed,
    random_day,
    rides_of,
)

A, B = booking("A"), booking("B")


def test_already_together():
    questions = asked(problem(A, B, booking("C", direction="back")), "+AB -AB +C -C")
    assert questions.why_not_together("A", "B").sentence == "A and B already share a ride."
    answer = questions.why_not_together("C", "A")
    assert (answer.verdict, answer.matching) == (Verdict.TOGETHER, True)


def test_the_stop_order_that_comes_nearest_is_named_with_its_excess():
    legs = [leg(UTRECHT, AMS, 50), leg(MAARSSEN, AMS, 45)]
    legs += [leg(UTRECHT, MAARSSEN, 16), leg(MAARSSEN, UTRECHT, 16)]
    day = problem(A, booking("B", at=MAARSSEN), economic=promise(least=0), legs=legs)
    answer = asked(day, "+A -A", "+B -B").why_not_together("B", "A")
    assert (answer.violation.rule, answer.violation.excess) == (Rule.EXTRA, pytest.approx(1))
    assert answer.nearest.drive.references == ["A", "B"]
    assert answer.sentence == (
        "A and B cannot share a ride: at best, A has 11.0 extra minutes; "
        "at most 10.0 were promised."
    )


HOURS = [{"start": at("09:00").isoformat(), "end": at("18:00").isoformat()}]


@pytest.mark.parametrize(
    ("day", "rule", "words"),
    [
        (problem(A, booking("B", "08:20")), Rule.WAIT, "B waits 20.0 minutes"),
        (problem(A, booking("B", "11:00", promise="comfort")), Rule.NOT_SHARED, "B was promised"),
        (problem(A, booking("B", passengers=8)), Rule.SEATS, "9 passengers; a bus takes 8"),
        (problem(A, B, to_combinations=False), Rule.SWITCHED_OFF, "To combinations"),
        (problem(A, B, max_bookings_per_ride=1), Rule.BOOKINGS_PER_RIDE, "1 are allowed"),
        (changed(problem(A, B), keep_apart=[["A", "B"]]), Rule.KEEP_APART, "they must be kept"),
        (
            changed(problem(A, B), pinned_rides=[["B"]]),
            Rule.PINNED_RIDE,
            "B must stay in their pinned ride",
        ),
        (problem(A, B, carriers=[carrier(count=0)]), Rule.FLEET_COUNT, "has 0"),
        (problem(A, B, carriers=[]), Rule.FLEET_COUNT, "no carrier"),
        (
            problem(A, B, carriers=[{**carrier(), "available": HOURS}]),
            Rule.AVAILABLE_HOURS,
            "the drive is outside the available hours of Alphen",
        ),
        (
            problem(
                booking("A", carrier="Alphen"),
                booking("B", carrier="Zeist"),
                carriers=[carrier(), carrier("Zeist", ZEIST)],
            ),
            Rule.PINNED_CARRIER,
            "is pinned to",
        ),
        (
            problem(A, booking("B", "09:30", "back")),
            Rule.DRIVER_WAIT,
            "directly: at best, the driver waits 90.0",
        ),
        (problem(A, booking("B", "08:00", "back"), matching=False), Rule.SWITCHED_OFF, "matching"),
    ],
)
def test_the_obstacle_is_named(day, rule, words):
    answer = asked(day).why_not_together("A", "B")
    assert (answer.verdict, answer.violation.rule) == (Verdict.IMPOSSIBLE, rule)
    assert words in answer.sentence


def test_a_pinned_drive_is_an_obstacle():
    plan = by_hand(problem(A, B), "+A -A", "+B -B")
    day = changed(problem(A, B), pinned_drives=[plan.drives[0].model_dump(mode="json")])
    assert Questions(day, plan).why_not_together("A", "B").violation.rule == Rule.FIXED_DRIVE


def test_a_large_party_that_is_kept_together_is_answered():
    names = [f"K{n}" for n in range(30)]
    homes = (booking(name, at=(52.1, 5 + n / 1000)) for n, name in enumerate(names))
    questions = asked(changed(problem(A, *homes), keep_together=list(pairwise(names))))
    assert questions.why_not_together("A", "K0").violation.rule == Rule.SEATS
    assert questions.best_places("K0") == ()


def test_possible_but_dearer_when_both_must_leave_their_rides():
    others = booking("C", passengers=7), booking("D", at=MAARSSEN, passengers=7)
    day = problem(A, booking("B", at=MAARSSEN), *others)
    drives = ("Alphen", "bus", "+AC -AC"), ("Alphen", "bus", "+BD -BD")
    questions = asked(day, *drives)
    answer = questions.why_not_together("A", "B")
    edited = questions.apply(answer.place)
    assert shape(edited) == ["+A +B -AB", "+C -C", "+D -D"]
    more = edited.km - by_hand(day, *drives).km
    assert (
        answer.sentence == f"A and B can share a ride, but the plan would cost {more:.0f} km more."
    )


def test_whole_rides_are_merged_if_that_is_cheapest():
    questions = asked(problem(A, B, booking("C"), booking("D")), "+AC -AC", "+BD -BD")
    assert shape(questions.apply(questions.why_not_together("A", "B").place)) == ["+ABCD -ABCD"]


def test_a_saving_is_in_money_where_rates_are_given():
    day = problem(A, booking("B", direction="back"), carriers=[carrier(cost_per_km=0.5)])
    answer = asked(day, "+A -A", "+B -B").why_not_together("A", "B")
    km = by_hand(day, "+A -A", "+B -B").km - by_hand(day, "+A -A +B -B").km
    assert answer.sentence == (
        f"A and B can be matched in one drive, and that saves {km / 2:.2f} ({km:.0f} km less)."
    )


def test_serving_an_unplanned_booking_is_mentioned():
    assert asked(problem(A, B), "+A -A").why_not_together("A", "B").sentence == (
        "A and B can share a ride, and the plan would cost the same. "
        "B would no longer be unplanned."
    )


def test_a_booking_is_not_compared_with_itself():
    with pytest.raises(QuestionError, match="named twice"):
        asked(problem(A)).why_not_together("A", "A")


def together(drives, a, b, matching):
    groups = (
        [d.references for d in drives] if matching else [r[0] for d in drives for r in rides_of(d)]
    )
    return any(a in group and b in group for group in groups)


@pytest.mark.parametrize("seed", range(200, 208))
def test_every_answer_holds(seed):
    plain = seed % 2 == 0
    data, day, plan = random_day(seed, 7, pins=not plain, counts=not plain)
    questions, instance, every = Questions(day, plan), Instance(day), EveryPlace(data, plan)
    places = {name: questions.best_places(name, 1000) for name in instance.number}
    for a, b in combinations(instance.number, 2):
        answer = questions.why_not_together(a, b)
        assert together(plan.drives, a, b, answer.matching) == (answer.verdict == Verdict.TOGETHER)
        single = [p for p in places[a] + places[b] if together(p.drives, a, b, answer.matching)]
        if answer.verdict == Verdict.POSSIBLE:
            edited = questions.apply(answer.place)
            assert validate(instance, edited) == []
            assert together(edited.drives, a, b, answer.matching)
            assert all(answer.place.cost_change <= place.cost_change + 0.05 for place in single)
        elif answer.verdict == Verdict.IMPOSSIBLE:
            assert single == []
            if plain:
                world = every.world
                chains = [[ride] for ride in world.rides([a, b])]
                if answer.matching:
                    chains = permutations([*world.rides([a]), *world.rides([b])])
                assert all(world.cost(chain) == math.inf for chain in chains)
                assert answer.violation in answer.nearest.violations
