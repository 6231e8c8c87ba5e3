"""Problems cut into slices. The limits are lowered so that small ones are."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from scheduling.engine import process
from scheduling.engine.instance import Instance
from scheduling.engine.joint import method, search, slices
from scheduling.engine.methods import Alone, Planning, solve
from scheduling.engine.problem import Problem
from scheduling.engine.supervisor import supervise
from scheduling.engine.trace import trace
from scheduling.engine.validator import validate
from tests.problems import planned, random_data, with_pins

SMALL_LIMITS = """
from scheduling.engine import child
from scheduling.engine.joint import method, slices
method.MOST_BOOKINGS, slices.SLICE_BOOKINGS, slices.MOST_ROUNDS = 10, 12, 1
child.main()
"""


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(method, "MOST_BOOKINGS", 10)
    monkeypatch.setattr(slices, "SLICE_BOOKINGS", 12)
    monkeypatch.setattr(slices, "MOST_ROUNDS", 3)


def long_day(seed, size=36, **options):
    data = random_data(seed, size, **options)
    for n, booking in enumerate(data["bookings"]):
        later = datetime.fromisoformat(booking["time"]) + timedelta(hours=n % 8)
        booking["time"] = later.isoformat()
    data["policy"] |= {"max_driver_wait_minutes": 60, "max_service_minutes": 330}
    return Problem.model_validate(with_pins(data, seed) if seed % 2 else data)


@pytest.mark.parametrize("seed", range(8))
def test_slices_keep_every_rule_improve_on_two_stage_and_say_so(seed):
    given = long_day(seed, counts=seed % 4 > 1)
    plan, start = planned(given, "joint"), solve(given, "two-stage")
    assert (len(plan.unplanned), plan.cost) <= (len(start.unplanned), start.cost)
    # With few vehicles, there may be nothing to gain.
    assert plan.cost < start.cost or start.unplanned
    assert plan.slices >= 3
    assert plan.ended == "exhausted"
    assert 0 < plan.lower_bound < plan.cost


def test_too_many_arcs_also_lead_to_slices(monkeypatch):
    monkeypatch.setattr(method, "MOST_BOOKINGS", 1000)
    monkeypatch.setattr(search, "MOST_CHAINS", 50)
    monkeypatch.setattr(method, "MOST_ARCS_UNCUT", 50)
    assert planned(long_day(2), "joint").slices


@pytest.mark.parametrize("seed", range(4))
def test_a_problem_too_large_for_the_two_stages_does_those_in_slices_too(monkeypatch, seed):
    class Noting(Alone):
        def solve_slices(self, pieces):
            asked.append({piece.two_stage for piece in pieces})
            return super().solve_slices(pieces)

    monkeypatch.setattr(method, "MOST_PAIRS", 100)
    monkeypatch.setattr(slices, "STAGED_BOOKINGS", 20)
    asked, given = [], long_day(seed, counts=seed > 1)
    plan, solo = solve(given, "joint", Noting()), Planning(given, "joint").solo()
    assert asked == [{True}, {False}, {False}]
    assert validate(Instance(given), plan) == []
    assert (len(plan.unplanned), plan.cost) < (len(solo.unplanned), 0.8 * solo.cost)


def test_each_round_has_every_booking_once_and_cuts_elsewhere():
    given = long_day(1, 120, counts=True)
    instance, random = Instance(given), np.random.default_rng(0)
    drives = trace(instance, solve(given, "greedy").drives)
    rounds = [[sorted(b) for _, b in slices._parts(instance, drives, 12, random)] for _ in (1, 2)]
    assert all(sorted(b for part in parts for b in part) == list(range(120)) for parts in rounds)
    assert rounds[0] != rounds[1]


def test_a_slice_without_a_result_keeps_its_drives():
    class Failing(Alone):
        def solve_slices(self, pieces):
            return (None for _ in pieces)

    given = long_day(0)
    assert Planning(given, "joint").solve(Failing()).drives == solve(given, "two-stage").drives


def test_slices_solved_side_by_side_in_processes_give_the_same_plan(monkeypatch):
    monkeypatch.setattr(slices, "MOST_ROUNDS", 1)
    monkeypatch.setattr(process, "COMMAND", [process.COMMAND[0], "-c", SMALL_LIMITS])
    given = long_day(2, counts=True)
    plan = supervise(given, "joint")
    assert validate(Instance(given), plan) == []
    assert plan == solve(given, "joint")
