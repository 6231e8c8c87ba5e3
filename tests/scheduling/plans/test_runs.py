import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from scheduling.engine import process
from scheduling.engine.methods import solve
from scheduling.plans import runs
from scheduling.plans.models import Plan, Run
from scheduling.plans.publishing import publish
from tests.factories import MAARSSEN, make_booking, make_carrier, make_user
from tests.plans import DAY, NEXT_DAY, change, plan_for
from tinkerplan.celery import app

CRASH = [sys.executable, "-c", "import os; os.kill(os.getpid(), 9)"]


@pytest.fixture
def pair(carrier):
    return make_booking("2027-03-10T08:00"), make_booking("2027-03-10T08:00", at=MAARSSEN)


def solver_that(does):
    def solver(problem, method, time_limit):
        does()
        return solve(problem, method)

    return solver


def test_a_run_has_a_status_progress_and_a_log(pair):
    planner = make_user("planner")
    run = runs.request_run(DAY, planner)
    assert (run.status, runs.request_run(DAY, planner)) == ("queued", run)
    assert runs.work_on(run.pk)
    run.refresh_from_db()
    assert (run.status, run.progress, run.error) == ("done", 100, "")
    assert (run.plan.status, run.plan.created_by) == ("draft", planner)
    assert "Matching rides" in run.log
    assert "Version 1: drives 1, unplanned 0" in run.log
    assert not runs.work_on(run.pk)


@pytest.mark.parametrize("published", [True, False])
@pytest.mark.parametrize("passengers", [2, 9])
def test_running_twice_changes_nothing(pair, published, passengers):
    make_booking("2027-03-10T12:00", passengers=passengers)
    assert plan_for(publish=published) == plan_for(publish=published) == Plan.objects.get()


def test_a_crash_leaves_solo_drives_and_says_so_until_a_run_succeeds(pair, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(process, "COMMAND", CRASH)
        run = runs.plan_day(DAY)
    assert (run.status, run.plan.drives.count()) == ("done", 2)
    assert (
        run.plan.warning
        == "The solver crashed (its process was killed). Every booking rides alone."
    )
    assert run.plan.warning in run.log
    better = plan_for()
    assert (better.version, better.warning, better.drives.count()) == (2, "", 1)


def test_a_failure_is_on_the_run_and_the_day_can_be_planned_again(pair):
    run = runs.plan_day(DAY, solver=solver_that(lambda: 1 / 0))
    assert (run.status, run.error) == ("failed", "ZeroDivisionError: division by zero")
    assert plan_for().version == 1


def test_a_booking_cancelled_during_the_run_is_not_published(pair):
    solver = solver_that(lambda: change(pair[0], status="cancelled"))
    run = runs.plan_day(DAY, publish=True, solver=solver)
    assert (run.status, run.plan.status, run.plan.version) == ("done", "published", 2)
    assert run.plan.placements.get().booking == pair[1]


def test_bookings_that_keep_changing_leave_a_draft_and_a_failed_run(pair):
    solver = solver_that(lambda: change(pair[0], luggage=pair[0].luggage + 1))
    run = runs.plan_day(DAY, publish=True, solver=solver)
    assert (run.status, run.plan.status) == ("failed", "draft")
    assert run.error.startswith("The plan was made but not published.")
    assert "is published" not in run.log


def fall_silent():
    Run.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=2))
    runs.recover_runs()


def test_a_run_whose_worker_died_is_queued_again_but_not_for_ever(pair):
    run = runs.request_run(DAY, None)
    for attempt, expected in ((1, "queued"), (2, "queued"), (3, "failed")):
        Run.objects.update(status="running", attempt=attempt, heartbeat_at=timezone.now())
        runs.recover_runs()
        assert Run.objects.get().status == "running"
        fall_silent()
        assert Run.objects.get().status == expected
    run.refresh_from_db()
    assert "3 times" in run.error


def test_a_worker_that_was_given_up_on_stores_nothing(pair):
    run = runs.request_run(DAY, None)
    runs.work_on(run.pk, solver_that(fall_silent))
    assert (Run.objects.get().status, Plan.objects.count()) == ("queued", 0)


def test_neighbouring_days_take_turns(pair):
    first, second = runs.request_run(DAY, None), runs.request_run(NEXT_DAY, None)
    meanwhile = []
    runs.work_on(first.pk, solver_that(lambda: meanwhile.append(runs.work_on(second.pk))))
    assert meanwhile == [False]
    assert runs.work_on(second.pk)


def test_a_queue_that_is_down_loses_no_run(pair, monkeypatch, django_capture_on_commit_callbacks):
    def down(*args, **options):
        raise ConnectionRefusedError

    monkeypatch.setattr(app, "send_task", down)
    with django_capture_on_commit_callbacks(execute=True) as callbacks:
        runs.request_run(DAY, None)
    assert len(callbacks) == 1
    assert Run.objects.get().status == "queued"


def at_once(job):
    def in_thread(_):
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(in_thread, range(4)))


def test_four_at_once_make_one_run_one_plan_and_one_publication(transactional_db):
    make_carrier()
    make_booking("2027-03-10T08:00")
    (run,) = set(at_once(lambda: runs.request_run(DAY, None)))
    assert sorted(at_once(lambda: runs.work_on(run.pk))) == [False, False, False, True]
    at_once(lambda: publish(Plan.objects.get(), None))
    assert Plan.objects.get().status == "published"
