"""`joint` against brute force, and its search against its own way of trying everything."""

import random
from itertools import combinations

import pytest

from scheduling.engine.growth import all_rides
from scheduling.engine.instance import Instance
from scheduling.engine.joint import search
from scheduling.engine.joint.floor import floor
from scheduling.engine.methods import Alone, Planning, solve
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate
from tests.brute_force import World, best_plan
from tests.problems import (
    AMS,
    MAARSSEN,
    UTRECHT,
    ZEIST,
    booking,
    leg,
    planned,
    problem,
    promise,
    random_data,
    shape,
    with_pins,
)

# Stop times are rounded to the second, which moves a cost by the hour a little.
CENTS = 0.05


def with_legs(data, seed):
    """Whole-minute legs that need not obey the triangle inequality."""
    rng = random.Random(seed)
    places = sorted({(thing["lat"], thing["lon"]) for thing in data["bookings"] + data["airports"]})
    data["travel"]["legs"] = [
        leg(a, b, rng.choice([5, 10, 15, 29, 30, 45]), km=rng.uniform(3, 50))
        for a in places
        for b in places
        if rng.random() < 0.7
    ]
    return data


def small_day(seed):
    data = random_data(seed, 6, counts=seed % 2, waits=seed % 3)
    if seed % 5 == 0:
        data["policy"] |= {"max_rides_per_drive": 2, "max_bookings_per_ride": 3}
    if seed % 7 == 0:
        return with_legs(data, seed)
    return with_pins(data, seed) if seed % 4 > 1 else data


@pytest.mark.parametrize("seed", range(140))
def test_joint_equals_brute_force_and_its_bound_is_not_above_it(seed):
    data = small_day(seed)
    plan = planned(Problem.model_validate(data), "joint")
    unplanned, cost = best_plan(data)
    assert (len(plan.unplanned), plan.cost) == (unplanned, pytest.approx(cost, abs=CENTS))
    assert plan.lower_bound <= cost + 0.001
    assert plan.ended == "proven"
    assert floor(Instance(Problem.model_validate(data)), 6 - unplanned) <= cost + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_growth_finds_every_valid_ride(seed):
    data = random_data(seed, 8)
    for n, one in enumerate(data["bookings"]):
        one |= {"direction": ["to", "back"][seed % 2], "passengers": 1 + n % 2, "luggage": 4}
    data["promises"][0] |= {"min_extra_minutes": 45, "max_extra_minutes": 45}
    data["policy"]["max_bookings_per_ride"] = 3
    world = World(with_legs(data, seed) if seed % 3 else data)
    instance = Instance(Problem.model_validate(data))
    rides, complete = all_rides(instance)
    found = {
        (frozenset(instance.bookings[b].reference for b in rides.members(n)), round(rides.km[n], 5))
        for n in range(len(rides))
    }
    groups = (group for size in (1, 2, 3) for group in combinations(world.bookings, size))
    every = [ride for group in groups for ride in world.rides(group) if world.service([ride])]
    assert complete
    assert found == {(ride.references, round(ride.km, 5)) for ride in every}


def crowded_day(seed):
    data = random_data(seed, 16, counts=seed % 2, waits=seed % 3, hours=10)
    return Problem.model_validate(with_pins(data, seed) if seed % 4 == 0 else data)


@pytest.mark.parametrize("seed", range(24))
def test_column_generation_stays_between_its_bound_and_two_stage(seed, monkeypatch):
    given = crowded_day(seed)
    best, start = solve(given, "joint"), solve(given, "two-stage")
    monkeypatch.setattr(search.Search, "try_everything", lambda self: None)
    monkeypatch.setattr(search.Search, "_try_likely_drives", lambda self, ceiling: False)
    plan = planned(given, "joint")
    assert (len(plan.unplanned), plan.cost) <= (len(start.unplanned), start.cost + CENTS)
    assert len(plan.unplanned) >= len(best.unplanned)
    if len(plan.unplanned) == len(best.unplanned):
        assert plan.lower_bound <= best.cost + CENTS
    if not best.unplanned:
        assert plan.cost <= 1.1 * best.cost
        assert plan.lower_bound >= 0.9 * best.cost


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_a_proof_by_reduced_cost_agrees_with_trying_everything(seed, monkeypatch):
    best = solve(crowded_day(seed), "joint")
    monkeypatch.setattr(search.Search, "try_everything", lambda self: None)
    monkeypatch.setattr(search.Search, "dive", lambda self: None)
    monkeypatch.setattr(search.Search, "_replan_part", lambda self: False)
    plan = planned(crowded_day(seed), "joint")
    assert (plan.cost, plan.ended) == (pytest.approx(best.cost, abs=CENTS), "proven")


def test_four_share_a_ride_and_a_back_ride_leads_on_to_a_to_ride():
    four = [
        booking(name, "11:00", at=at)
        for name, at in zip("ABCD", [ZEIST, UTRECHT, MAARSSEN, MAARSSEN], strict=True)
    ]
    given = problem(*four, booking("E", "08:30", "back", ZEIST), economic=promise(least=30))
    assert shape(planned(given, "joint")) == ["+E -E +A +B +CD -ABCD"]


def test_rides_that_take_no_time_are_not_served_twice():
    given = problem(*(booking(name, at=AMS, promise="comfort") for name in "ABC"))
    (drive,) = planned(given, "joint").drives
    assert sorted(drive.references) == ["A", "B", "C"]


class Listener(Alone):
    def __init__(self):
        self.results = []

    def offer(self, result):
        self.results.append(result())


def test_each_plan_offered_is_valid_and_no_worse_and_a_seed_gives_one_plan():
    given = Problem.model_validate(random_data(2, 70, waits=False, hours=14))
    planning, listener = Planning(given, "joint"), Listener()
    final = planning.solve(listener, seed=5)
    plans = [planning.plan(result) for result in listener.results if result.lower_bound is not None]
    assert all(validate(planning.whole, plan) == [] for plan in plans)
    costs, bounds = [plan.cost for plan in plans], [plan.lower_bound for plan in plans]
    assert costs[0] == solve(given, "two-stage").cost
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= final.cost <= costs[-1] < costs[0]
    assert solve(given, "joint", seed=5) == final
