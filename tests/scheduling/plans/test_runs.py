import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import time, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from scheduling.engine import process, supervisor
from scheduling.engine.methods import Planning, solve
from scheduling.engine.supervisor import Progress
from scheduling.plans import execution, runs
from scheduling.plans.models import Plan, Policy, Run
from scheduling.plans.publishing import publish
from tests.factories import MAARSSEN, make_booking, make_carrier, make_user
from tests.plans import DAY, NEXT_DAY, change, plan_for, run_day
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


def cut_short(ended, method="two-stage"):
    """A search that got as far as this method's plan, or as solo drives."""

    def solver(problem, _, time_limit):
        plan = solve(problem, method) if method else Planning(problem, "joint").solo()
        return plan.model_copy(update={"method": "joint", "ended": ended, "lower_bound": 1.0})

    return solver


@pytest.mark.parametrize("passengers", [2, 9])
def test_running_twice_changes_nothing_after_the_time_limit(pair, passengers):
    make_booking("2027-03-10T12:00", passengers=passengers)
    first = runs.plan_day(DAY, solver=cut_short("time limit", None)).plan
    assert plan_for() == first


def test_a_vehicle_that_the_day_before_lets_go_is_used(db):
    make_carrier(vehicles=["car"], count=1)
    late = make_booking("2027-03-10T23:50", "back")
    make_booking("2027-03-11T00:30", promise="comfort")
    plan_for()
    assert plan_for(NEXT_DAY).drives.count() == 0
    change(late, status="cancelled")
    change(Policy.load(), look_ahead_until=time(0))
    plan_for()
    change(Policy.load(), look_ahead_until=time(2))
    assert plan_for(NEXT_DAY).drives.count() == 1


def test_after_a_stop_it_searches_again_and_stores_a_better_plan(pair):
    runs.plan_day(DAY, solver=cut_short("stopped", None))
    better = plan_for()
    assert (better.version, better.ended, better.drives.count()) == (2, "proven", 1)


def test_after_a_stop_it_searches_once_more_and_keeps_a_plan_that_is_as_good(pair):
    first = runs.plan_day(DAY, solver=cut_short("stopped")).plan
    again, third = run_day(), run_day()
    assert again.plan == third.plan == first
    assert "nothing better was found" in again.log
    assert "nothing has changed" in third.log


def test_a_plan_is_not_worse_for_taking_a_booking_off_the_next_day(carrier):
    make_booking("2027-03-10T23:30")
    make_booking("2027-03-11T00:15", "back")
    first = runs.plan_day(DAY, solver=cut_short("stopped", None)).plan
    better = plan_for()
    assert (first.placements.count(), better.placements.count()) == (1, 2)
    assert better.cost > first.cost


def test_a_run_has_its_own_method_or_the_policys(pair):
    found = [run_day(method=method) for method in ("", "joint", "two-stage", "two-stage", "")]
    assert [(run.method, run.plan.method, run.plan.version) for run in found] == [
        *[("joint", "joint", 1)] * 2,
        *[("two-stage", "two-stage", 2)] * 2,
        ("joint", "joint", 3),
    ]


def test_the_row_follows_the_search_and_the_log_names_each_step_once(pair, monkeypatch):
    seen = []

    def supervise(problem, method, time_limit, progress, **options):
        for tick in range(20):
            progress(Progress(tick, f"Step {tick % 2}", 200 - tick, 50 + tick))
            seen.append(Run.objects.values_list("cost", "lower_bound").get())
        return solve(problem, method)

    monkeypatch.setattr(execution, "supervise", supervise)
    run = runs.plan_day(DAY)
    assert seen == [(200 - tick, 50 + tick) for tick in range(20)]
    assert (run.log.count("Step 0"), run.log.count("Step 1")) == (1, 1)
    assert (run.cost, run.lower_bound) == pytest.approx((run.plan.cost,) * 2, abs=0.01)


def test_a_stopped_run_keeps_its_plan_as_a_draft(pair, monkeypatch):
    planner = make_user("planner")
    # A solver that never answers.
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", "import sys; sys.stdin.read()"])

    def supervise(*arguments, **options):
        runs.stop_run(Run.objects.get(), planner)
        return supervisor.supervise(*arguments, **options)

    monkeypatch.setattr(execution, "supervise", supervise)
    run = runs.plan_day(DAY, publish=True)
    assert (run.status, run.plan.status, run.plan.drives.count()) == ("done", "draft", 2)
    assert run.plan.warning.startswith("The solver was stopped.")
    assert f"Stopped by {planner}." in run.log
    assert plan_for().version == 2


def test_a_stop_after_the_search_still_prevents_publishing(pair):
    solver = solver_that(lambda: runs.stop_run(Run.objects.get(), make_user("planner")))
    run = runs.plan_day(DAY, publish=True, solver=solver)
    assert (run.status, run.plan.status, run.plan.ended) == ("done", "draft", "proven")


def test_a_stopped_run_whose_worker_died_is_not_started_again(pair):
    runs.stop_run(
        Run.objects.create(day=DAY, status="running", trigger="planner"), make_user("planner")
    )
    fall_silent()
    assert Run.objects.get().status == "cancelled"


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
