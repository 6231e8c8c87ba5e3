import json
import os
import pty
import re
import signal
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from carriers.models import Fleet
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.validator import validate
from scheduling.plans.models import Plan, Policy
from tests.factories import MAARSSEN, make_booking
from tests.plans import change
from tests.problems import booking, problem_data, shape
from tests.shared import ROOT, checked, needs_shared


@pytest.fixture
def solve(tmp_path):
    data = problem_data(booking("A"), booking("B", at=MAARSSEN), booking("C", passengers=9))
    (tmp_path / "problem.json").write_text(json.dumps(data))

    def run(*arguments):
        return subprocess.run(
            [sys.executable, ROOT / "manage.py", "solve", *arguments],
            cwd=tmp_path,
            env=os.environ | {"TINKERPLAN_HOME": str(tmp_path / "home")},
            capture_output=True,
            text=True,
            check=False,
        )

    return run


def test_solve_writes_a_plan_and_a_summary_with_no_database(solve, tmp_path):
    result = solve("problem.json", "--method", "two-stage", "--out", "plan.json")
    assert (result.returncode, result.stderr) == (0, "")
    assert shape(files.read_plan(tmp_path / "plan.json")) == ["+A +B -AB"]
    assert "Bookings          3 (1 unplanned)" in result.stdout
    assert "Unplanned C: 9 passengers" in result.stdout
    assert not (tmp_path / "home").exists()


def test_solve_is_joint_and_reports_progress_when_asked(solve):
    result = solve("problem.json", "--seed", "7", "--verbosity", "2")
    lines = result.stdout.splitlines()
    assert {"Method            joint", "Search            proven best"} <= set(lines)
    assert re.match(r" +[\d.]+ s  Starting the solver +cost [\d.]+  bound -\n", result.stderr)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_solve_in_a_terminal_is_stopped_by_a_signal_and_writes_its_plan(tmp_path, how):
    # Far more than can be proven before the signal arrives.
    places = [(52 + n % 17 / 50, 4.6 + n % 23 / 40) for n in range(400)]
    data = problem_data(
        *(booking(f"B{n}", f"{6 + n % 12:02}:00", at=at) for n, at in enumerate(places))
    )
    problem, plan = tmp_path / "problem.json", tmp_path / "plan.json"
    problem.write_text(json.dumps(data))
    screen, terminal = pty.openpty()
    command = [sys.executable, ROOT / "manage.py", "solve", problem, "--out", plan]
    with (
        open(screen) as lines,  # noqa: PTH123
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process,
    ):
        os.close(terminal)
        next(line for line in lines if re.search(r"bound \d", line))
        process.send_signal(how)
        assert "Search            stopped on request" in process.stdout.read()
    assert process.returncode == 0
    written = files.read_plan(plan)
    assert (written.ended, validate(Instance(files.read_problem(problem)), written)) == (
        "stopped",
        [],
    )
    assert written.lower_bound < written.cost < written.solo_km


def test_solve_with_no_time_gives_solo_drives_and_says_so(solve, tmp_path):
    result = solve("problem.json", "--time-limit", "0.01", "--out", "plan.json")
    assert result.returncode == 0
    assert "Warning: The solver ran out of time" in result.stdout
    assert shape(files.read_plan(tmp_path / "plan.json")) == ["+A -A", "+B -B"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.json"], "Cannot read missing.json: No such file"),
        (["problem.json", "--out", "nowhere/plan.json"], "there is no folder nowhere"),
        (["problem.json", "--out", "./problem.json"], "named twice"),
        (["problem.json", "--seed", "-1"], "whole number, 0 or more"),
        (["problem.json", "--time-limit", "nan"], "seconds above 0"),
    ],
)
def test_solve_exits_with_2_and_a_message(solve, arguments, message):
    result = solve(*arguments)
    assert result.returncode == 2
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def exported(day, folder):
    paths = folder / "problem.json", folder / "plan.json"
    call_command("export_day", day, "--problem", paths[0], "--plan", paths[1])
    return paths


def test_export_gives_the_newest_plan_as_it_was_made(carrier, tmp_path, capsys):
    make_booking("2027-03-10T08:00", reference="A")
    call_command("plan_day", "2027-03-10", "--publish")
    assert "2027-03-10 version 1, published" in capsys.readouterr().out
    make_booking("2027-03-10T08:00", at=MAARSSEN, reference="B")
    call_command("plan_day", "2027-03-10")
    change(carrier, name="Taxi Nieuw")
    Fleet.objects.update(cost_per_km=2)
    problem, plan = exported("2027-03-10", tmp_path)
    assert shape(files.read_plan(plan)) == ["+A +B -AB"]
    assert validate(Instance(files.read_problem(problem)), files.read_plan(plan)) == []


def test_export_of_a_day_without_a_plan(db, tmp_path):
    with pytest.raises(CommandError, match="2027-03-10 has no plan") as raised:
        exported("2027-03-10", tmp_path)
    assert raised.value.returncode == 2


@needs_shared
def test_planned_and_exported_demo_days_pass_the_independent_checker(db, tmp_path):
    days = ["2027-03-27", "2027-03-28"]
    for day in days:
        call_command("demo", "--date", day, "--bookings", "80")
    change(
        Policy.load(),
        safety_margin_percent=10,
        handling_minutes_per_passenger=0.5,
        handling_minutes_per_luggage_unit=0.1,
    )
    for day in days:
        call_command("plan_day", day)
        assert checked(*exported(day, tmp_path))["saved_percent"] > 0
    planned = [b["reference"] for plan in Plan.objects.all() for b in plan.problem["bookings"]]
    assert len(planned) == len(set(planned)) == 160
