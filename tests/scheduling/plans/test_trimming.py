"""What is still proven once the next day's drives are let go."""

import random

import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.methods import Planning, solve
from scheduling.engine.validator import validate
from scheduling.plans.trimming import solve_trimmed
from tests.problems import DEPOT, MAARSSEN, UTRECHT, ZEIST, booking, carrier, problem, promise


def night(count, own_time="23:50"):
    """The next day's booking is the longer trip, so the cheap car goes to it."""
    return problem(
        booking("own", own_time, "back", at=MAARSSEN, promise="comfort"),
        booking("next", "2027-03-11T00:05:00+01:00", "back", at=ZEIST, promise="comfort"),
        carriers=[carrier("Cheap", vehicles=["car"], count=count), carrier("Dear", cost_per_km=3)],
    )


def trimmed(whole, *changes, own=("own",), limit=600):
    """The plan, and the time limit of each search. `changes` alter the searches' plans in turn."""
    limits = []

    def solver(problem, method, time_limit):
        change = changes[len(limits)] if len(limits) < len(changes) else {}
        limits.append(time_limit)
        return solve(problem, method).model_copy(update=change)

    rest, plan = solve_trimmed(whole, set(own), "joint", limit, solver)
    assert validate(Instance(rest), plan) == []
    return rest, plan, limits


@pytest.mark.parametrize("whole", [night(None), night(2), night(1, "12:00")])
def test_a_proof_stands_if_the_dropped_drives_cannot_compete(whole):
    _, plan, limits = trimmed(whole)
    assert (plan.ended, len(plan.drives), limits) == ("proven", 1, [600])
    assert plan.lower_bound == pytest.approx(plan.cost, abs=0.01)


def test_the_gap_in_money_the_ending_and_the_slices_carry_over():
    bound = solve(night(None)).cost - 5
    _, plan, _ = trimmed(night(None), {"lower_bound": bound, "ended": "time limit", "slices": 3})
    assert (plan.ended, plan.slices) == ("time limit", 3)
    assert plan.lower_bound == pytest.approx(plan.cost - 5)


def test_a_vehicle_that_comes_free_is_used_in_the_time_that_is_left():
    _, plan, (first, second) = trimmed(night(1))
    assert (plan.drives[0].carrier, plan.ended) == ("Cheap", "proven")
    assert second < first


@pytest.mark.parametrize(
    ("change", "limit", "ended"), [({}, 0.5, "exhausted"), ({"ended": "stopped"}, 600, "stopped")]
)
def test_without_a_second_search_there_is_no_bound(change, limit, ended):
    _, plan, _ = trimmed(night(1), change, limit=limit)
    assert (plan.drives[0].carrier, plan.ended, plan.lower_bound) == ("Dear", ended, None)


def test_a_worse_second_plan_gives_only_its_bound():
    whole = problem(
        booking("A", "23:50", "back"),
        booking("B", "23:50", "back", at=MAARSSEN),
        booking("next", "2027-03-11T00:05:00+01:00", "back", promise="comfort"),
        carriers=[carrier(vehicles=["car"], count=2)],
    )
    solo = Planning(whole.only("AB"), "joint").solo()
    worse = dict(solo) | {"lower_bound": 7.0, "ended": "time limit"}
    _, plan, _ = trimmed(whole, {}, worse, own="AB")
    assert (len(plan.drives), plan.lower_bound, plan.ended) == (1, 7, "exhausted")


@pytest.mark.parametrize("limit", [600, 0.5])
def test_no_plan_of_the_trimmed_problem_is_below_its_bound(limit):
    bounds = 0
    for seed in range(40):
        draw = random.Random(seed)
        hours = [f"10T{draw.randrange(20, 24)}" for _ in "abc"] + ["11T00", "11T01"]
        whole = problem(
            *(
                booking(
                    name,
                    f"2027-03-{hour}:{draw.randrange(60):02}:00+01:00",
                    draw.choice(["to", "back"]),
                    draw.choice([UTRECHT, MAARSSEN, ZEIST, DEPOT]),
                )
                for name, hour in zip("abcyz", hours, strict=True)
            ),
            economic=promise(wait=draw.choice([0, 30])),
            carriers=[
                carrier("Cheap", vehicles=["car"], count=draw.randint(1, 3)),
                carrier("Dear", cost_per_km=3),
            ],
            max_rides_per_drive=draw.choice([1, 2]),
        )
        rest, plan, _ = trimmed(whole, own="abc", limit=limit)
        if plan.lower_bound is not None:
            bounds += len(rest.bookings) < 5
            best = solve(rest).cost
            assert plan.lower_bound <= best + 0.002
            assert plan.ended != "proven" or plan.cost <= best + 0.01
    assert bounds >= 10
