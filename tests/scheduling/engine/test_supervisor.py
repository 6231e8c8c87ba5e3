"""Real solver processes that finish, crash, hang or lie."""

import os
import subprocess
import sys

import psutil
import pytest

from scheduling.engine import process, supervisor
from scheduling.engine.instance import Instance
from scheduling.engine.validator import validate
from tests.problems import MAARSSEN, booking, planned, problem, shape
from tests.shared import ROOT

DAY = problem(booking("A"), booking("B", at=MAARSSEN), booking("C", "08:30", "back"))
SOLO = ["+A -A", "+B -B", "+C -C"]


def solver_that(does, at_step):
    """The command of the real solver, with a fault at one of its steps."""
    script = f"""
import os, signal, time
from scheduling.engine import child
step = child.Reporter.step
def faulty(self, percent, text):
    step(self, percent, text)
    if text == {at_step!r}:
        {does}
child.Reporter.step = faulty
child.main()
"""
    return [sys.executable, "-c", script]


def supervised(monkeypatch, command, **options):
    monkeypatch.setattr(process, "COMMAND", command)
    before = psutil.Process().children()
    plan = supervisor.supervise(DAY, "two-stage", **options)
    assert validate(Instance(DAY), plan) == []
    assert set(psutil.Process().children()) <= set(before)
    return plan


def test_the_plan_is_the_methods_own_and_steps_are_reported():
    steps = []
    plan = supervisor.supervise(
        DAY, "two-stage", progress=lambda p: steps.append((p.percent, p.step))
    )
    assert plan == planned(DAY)
    assert (50, "Matching rides") in steps
    assert steps == sorted(steps)


def test_a_crash_at_the_start_leaves_solo_drives(monkeypatch):
    command = solver_that("raise MemoryError('too big')", "Combining bookings")
    plan = supervised(monkeypatch, command)
    assert shape(plan) == SOLO
    assert plan.warning == "The solver crashed (MemoryError: too big). Every booking rides alone."


def test_a_kill_later_on_keeps_the_best_plan_so_far(monkeypatch):
    command = solver_that("os.kill(os.getpid(), signal.SIGKILL)", "Matching rides")
    plan = supervised(monkeypatch, command)
    assert shape(plan) == ["+A +B -AB", "+C -C"]
    assert (
        plan.warning == "The solver crashed (its process was killed). This is its best plan so far."
    )


def test_a_solver_that_hangs_is_killed_at_the_time_limit(monkeypatch):
    plan = supervised(
        monkeypatch, solver_that("time.sleep(600)", "Combining bookings"), time_limit=1
    )
    assert shape(plan) == SOLO
    assert plan.warning.startswith("The solver ran out of time.")


def test_a_plan_that_breaks_a_rule_is_not_taken(monkeypatch):
    empty = {"version": 1, "method": "two-stage", "km": 0, "cost": 0, "solo_km": 0}
    lie = f"self.send(plan={empty | {'drives': [], 'unplanned': []}}, final=True)"
    plan = supervised(monkeypatch, solver_that(lie, "Combining bookings"))
    assert shape(plan) == SOLO
    assert "breaks a rule (A: is in the plan 0 times)" in plan.warning


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_the_solver_ends_when_its_parent_is_killed():
    script = f"""
from scheduling.engine import process, supervisor
from tests.problems import booking, problem
process.COMMAND = {solver_that("time.sleep(600)", "Combining bookings")!r}
def say(progress):
    if progress.percent:
        print(progress.step, flush=True)
supervisor.supervise(problem(booking("A")), "two-stage", progress=say)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE
    ) as parent:
        assert parent.stdout.readline() == b"Combining bookings\n"
        (solver,) = psutil.Process(parent.pid).children()
        parent.kill()
    _, alive = psutil.wait_procs([solver], timeout=10)
    assert all(left.status() == psutil.STATUS_ZOMBIE for left in alive)


def test_joint_reports_its_cost_and_can_be_stopped_with_its_best_plan_kept(monkeypatch):
    monkeypatch.setattr(
        process, "COMMAND", solver_that("time.sleep(600)", "Listing the possible rides")
    )
    seen = []
    plan = supervisor.supervise(
        DAY, "joint", progress=seen.append, stop=lambda: seen[-1].lower_bound is not None
    )
    assert (plan.drives, plan.ended, plan.warning) == (planned(DAY).drives, "stopped", None)
    assert seen[0].cost > seen[-1].cost == plan.cost > plan.lower_bound == seen[-1].lower_bound
