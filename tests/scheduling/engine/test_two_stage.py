"""Both stages against brute force, on seeded small days."""

import math
import random
from functools import cache

import numpy as np
import pytest

from scheduling.engine.pairing import best_pairs
from scheduling.engine.problem import Problem
from tests.brute_force import World, best_pairing
from tests.problems import leg, planned, random_data


def rides_of(world, plan):
    rides = []
    for drive in plan.drives:
        ins, outs = [], []
        for stop in drive.stops:
            ins += stop.pickup
            outs += stop.dropoff
            if len(ins) == len(outs):
                rides.append(world.ride(ins, outs))
                ins, outs = [], []
    return rides


def small_day(seed):
    data = random_data(seed, 9)
    if seed % 4 == 0:
        rng, homes = random.Random(seed), sorted({(b["lat"], b["lon"]) for b in data["bookings"]})
        data["travel"]["legs"] = [
            leg(a, b, rng.uniform(1, 40)) for a in homes for b in homes if rng.random() < 0.4
        ]
    return data


@pytest.mark.parametrize("seed", range(120))
def test_each_stage_saves_what_brute_force_saves(seed):
    data = small_day(seed)
    world, plan = World(data), planned(Problem.model_validate(data))

    @cache
    def alone(*group):
        return min((world.cost([ride]) for ride in world.rides(group)), default=math.inf)

    solo = sum(map(alone, world.bookings))
    combined = best_pairing(list(world.bookings), lambda a, b: alone(a) + alone(b) - alone(a, b))
    rides = rides_of(world, plan)
    unmatched = sum(world.cost([ride]) for ride in rides)
    assert unmatched == pytest.approx(solo - combined, abs=0.01)

    def match(*pair):
        back, to = sorted(pair, key=lambda ride: ride.direction)
        if to.direction == back.direction:
            return 0
        return world.cost([to]) + world.cost([back]) - world.cost([to, back])

    assert plan.cost == pytest.approx(unmatched - best_pairing(rides, match), abs=0.05)


def test_the_small_days_give_both_stages_work():
    plans = [planned(Problem.model_validate(small_day(seed))) for seed in range(20)]
    assert sum(plan.combination_saved_km > 1 for plan in plans) >= 12
    assert sum(plan.matching_saved_km > 1 for plan in plans) >= 12


@pytest.mark.parametrize("seed", range(40))
def test_pairing_is_exact_on_dense_graphs_with_odd_cycles(seed):
    rng = random.Random(seed)
    weight = {
        (a, b): rng.choice([10, 10, rng.uniform(8, 12)]) * (2 if a // 3 == b // 3 else 1)
        for b in range(11)
        for a in range(b)
        if rng.random() < 0.75
    }
    pairs, weights = np.array(list(weight)), np.array(list(weight.values()), dtype=float)
    chosen = best_pairs(pairs, weights, np.zeros(len(pairs)))
    assert len(np.unique(pairs[chosen])) == 2 * len(chosen)
    best = best_pairing(list(range(11)), lambda a, b: weight.get((a, b), 0))
    assert weights[chosen].sum() == pytest.approx(best)


def test_among_equal_savings_the_pair_that_bothers_least_wins():
    pairs = np.array([[0, 1], [1, 2], [1, 3]])
    assert best_pairs(pairs, np.full(3, 7.0), np.array([9.0, 2.0, 5.0])).tolist() == [1]


def test_cbc_prints_nothing(capfd):
    planned(Problem.model_validate(small_day(1)))
    assert capfd.readouterr() == ("", "")
