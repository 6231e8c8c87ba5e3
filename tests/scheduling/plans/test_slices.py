import json
import sys
from datetime import timedelta

import pytest
from django.utils import timezone

from scheduling.engine import process
from scheduling.engine.files import as_json
from scheduling.engine.methods import Planning
from scheduling.engine.watch import Slice as Piece
from scheduling.plans import runs, slices
from scheduling.plans.crew import WorkerCrew
from scheduling.plans.models import Run, Slice
from tests.factories import make_booking
from tests.fixtures.system import wait_until
from tests.plans import DAY
from tests.problems import MAARSSEN, booking, problem
from tinkerplan.celery import app

ECHO = "import json; print(json.dumps({'drives': [json.loads(input())['slice']]}))"
# The real solver, for which any day is too large.
IN_SLICES = """
from scheduling.engine import child
from scheduling.engine.joint import method, slices
method.MOST_BOOKINGS, slices.SLICE_BOOKINGS, slices.MOST_ROUNDS = 0, 3, 1
child.main()
"""
# It takes no slice itself, and goes on until two workers have each solved one of a round.
ON_THE_WORKERS = """
import json, os, time
from unittest.mock import patch
from django.utils import timezone
from scheduling.plans.crew import WorkerCrew

run = Run.objects.create(day="2027-03-10", trigger="command", status="running", attempt=1)
crew, workers = WorkerCrew(run, lambda note: None), set()
with patch("scheduling.plans.crew.claim", return_value=None):
    while len(workers) < 2:
        crew.begin([json.loads(os.environ["SLICE"])] * 3)
        results = {}
        while len(results) < 3:
            time.sleep(0.1)
            Run.objects.update(heartbeat_at=timezone.now())
            results |= crew.finished()
        workers = set(run.slices.values_list("worker", flat=True))
crew.close()
print(json.dumps([[int(w.split(":")[-1]) for w in workers], list(results.values())]))
"""


@pytest.fixture
def messages(monkeypatch):
    sent = []
    monkeypatch.setattr(app, "send_task", lambda name, *args, **options: sent.append(name))
    return sent


@pytest.fixture
def run(db, monkeypatch, messages):
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", ECHO])
    return Run.objects.create(day=DAY, trigger="planner", status="running", attempt=1)


@pytest.fixture
def crew(run):
    crew = WorkerCrew(run, lambda note: None)
    crew.begin([{"n": n} for n in range(3)])
    yield crew
    crew.close()


def gather(crew, count):
    results = {}
    wait_until(lambda: results.update(crew.finished()) or len(results) == count)
    return results


def test_each_result_comes_once_whoever_solved_it(run, crew):
    assert slices.help_with(run.pk)
    assert gather(crew, 3) == {n: [{"n": n}] for n in range(3)}
    assert (crew.finished(), slices.help_with(run.pk)) == ({}, False)
    crew.begin([{"n": 9}])
    assert gather(crew, 1) == {0: [{"n": 9}]}


def test_one_message_at_most_waits_in_the_queue(run, crew, messages):
    assert len(messages) == 1
    for sent in (2, 2):
        assert slices.help_with(run.pk)
        assert len(messages) == sent


def test_a_slice_whose_worker_died_is_taken_again(run, crew):
    dead = slices.claim(run.pk)
    assert set(gather(crew, 2)) == {0, 2}
    assert slices.claim(run.pk) is None
    Slice.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=1))
    assert crew.finished() == {}
    dead.deliver([{"n": "too late"}])
    assert (gather(crew, 1), dead.beat()) == ({1: [{"n": 1}]}, False)


def test_a_slice_whose_solver_crashes_has_no_result(run, crew, monkeypatch):
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", "1 / 0"])
    crew.begin([{}])
    assert gather(crew, 1) == {0: None}


def test_the_end_of_the_run_ends_its_slices(run, crew):
    helper = slices.claim(run.pk)
    assert helper.beat()
    crew.close()
    assert (helper.beat(), Slice.objects.count()) == (False, 0)


def test_the_slices_of_a_dead_attempt_are_not_solved_but_deleted(run, crew):
    runs.recover_runs()
    assert Slice.objects.count() == 3
    Run.objects.update(attempt=2)
    assert slices.claim(run.pk) is None
    runs.recover_runs()
    assert Slice.objects.count() == 0


def test_a_day_is_planned_in_slices_with_the_queue_down(carrier, monkeypatch):
    def down(*args, **options):
        raise ConnectionRefusedError

    monkeypatch.setattr(app, "send_task", down)
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", IN_SLICES])
    for hour in ("06", "06", "06", "18", "18", "18"):
        make_booking(f"2027-03-10T{hour}:00", passengers=1, luggage=1)
    run = runs.plan_day(DAY)
    assert (run.error, run.plan.warning, run.plan.ended) == ("", "", "exhausted")
    assert f"Round 1: slices {run.plan.slices}, workers 1." in run.log
    assert run.plan.slices >= 2
    # Two stages, which make only pairs, need four.
    assert run.plan.drives.count() < 4
    assert not Slice.objects.exists()


def test_two_worker_processes_solve_the_slices_of_one_run(system):
    pair = problem(booking("A"), booking("B", at=MAARSSEN))
    piece = Piece(problem=pair, start=Planning(pair, "joint").solo().drives, seed=0)
    system.start()
    system.env["SLICE"] = json.dumps(as_json(piece))
    workers, results = json.loads(system.python(ON_THE_WORKERS))
    assert len({process.pid for process in system.processes()}.intersection(workers)) == 2
    assert [len(drives) for drives in results] == [1, 1, 1]
    assert system.sql("SELECT * FROM plans_slice") == []
