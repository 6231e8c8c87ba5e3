import sys
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.measuring import Measurement, measure
from benchmarks.report import cells
from benchmarks.running import Case, judged
from scheduling.engine.instance import Instance
from tests.problems import booking, carrier, planned, problem

# Starts a child that runs the given code, notes its id and waits for it.
PARENT = """
import subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; " + sys.argv[1]])
open(sys.argv[2], "w").write(str(child.pid))
child.wait()
"""


def outcome(problem, plan):
    case = Case("small", Path("small.json"), Instance(problem), 5)
    return judged(case, plan.method, 5, Measurement(1, 1, None), plan)


def test_descendants_count_in_memory(tmp_path):
    hoard = "held = b'x' * 200_000_000; time.sleep(0.7)"
    found = measure([sys.executable, "-c", PARENT, hoard, tmp_path / "pid"], kill_after=60)
    assert found.failure is None
    assert found.peak_bytes > 200_000_000


def test_an_overdue_command_is_killed_with_its_descendants(tmp_path):
    command = [sys.executable, "-c", PARENT, "time.sleep(60)", tmp_path / "pid"]
    assert measure(command, kill_after=1).failure == "killed after 1 s"
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int((tmp_path / "pid").read_text()))
        assert child.status() == psutil.STATUS_ZOMBIE or child.wait(10) is None


def test_an_invalid_plan_gets_no_figures():
    plan = planned(problem(booking("A")))
    found = cells(outcome(problem(booking("A", "07:00")), plan))
    assert "invalid plan: drive 1: A: reaches the airport 60.0 minutes late" in found["Notes"]
    assert "km" not in found


def test_a_plan_saved_from_a_crash_gets_no_figures():
    day = problem(booking("A"))
    found = cells(outcome(day, planned(day).model_copy(update={"warning": "The solver crashed."})))
    assert "failed: The solver crashed." in found["Notes"]
    assert "km" not in found


def test_with_rates_the_gap_is_in_money_and_unplanned_bookings_are_named():
    day = problem(booking("A"), booking("B", passengers=9), carriers=[carrier(cost_per_km=2)])
    plan = planned(day)
    found = cells(outcome(day, plan.model_copy(update={"lower_bound": plan.cost / 1.25})))
    assert found["Cost"] == f"{2 * plan.km:.1f}"
    assert (found["Gap"], found["Notes"]) == ("25.00%", "**1 unplanned**")
