from datetime import time, timedelta

import pytest
import time_machine
from django.db import OperationalError

from scheduling.engine.methods import solve
from scheduling.plans import runs
from scheduling.plans.models import Plan, Policy, Run
from scheduling.plans.nightly import queue_nightly_runs
from tests.factories import local, make_booking, make_carrier
from tests.plans import DAY, NEXT_DAY, change, plan_for
from tests.scheduling.plans.editing import edit


@pytest.fixture(autouse=True)
def two_days(carrier):
    make_booking("2027-03-10T15:00")
    make_booking("2027-03-11T15:00")


def queued_at(moment):
    with time_machine.travel(local(moment).timestamp()):
        queue_nightly_runs()
    return list(Run.objects.filter(trigger="nightly").values_list("day", flat=True))


def test_the_next_day_is_planned_from_midnight_on_the_brokers_clock():
    assert queued_at("2027-03-08T23:59") == []
    assert queued_at("2027-03-09T00:00") == [DAY]


def test_the_hour_is_a_setting():
    change(Policy.load(), nightly_at=time(21))
    assert queued_at("2027-03-09T20:59") == []
    assert queued_at("2027-03-09T21:00") == [DAY]


def test_missed_runs_are_made_up_in_order_and_once():
    assert queued_at("2027-03-10T09:00") == [DAY, NEXT_DAY]
    today, tomorrow = Run.objects.all()
    assert [runs.work_on(run.pk) for run in (tomorrow, today, tomorrow)] == [False, True, True]
    assert queued_at("2027-03-10T09:01") == [DAY, NEXT_DAY]
    assert list(Plan.objects.values_list("status", flat=True)) == ["draft", "draft"]


def test_a_published_day_that_has_begun_is_left_alone():
    plan_for(publish=True)
    assert queued_at("2027-03-10T09:00") == [NEXT_DAY]


def test_it_waits_for_a_planners_run_of_that_day():
    run = runs.request_run(DAY, None)
    assert queued_at("2027-03-09T00:00") == []
    runs.work_on(run.pk)
    assert queued_at("2027-03-09T00:01") == [DAY]


def test_it_publishes_if_so_set():
    change(Policy.load(), auto_publish=True)
    queued_at("2027-03-09T00:00")
    runs.work_on(Run.objects.get().pk)
    assert Plan.objects.get().status == "published"


def fail(run, error=ZeroDivisionError):
    def solver(*problem):
        raise error

    runs.work_on(run.pk, solver)


def test_a_failed_night_is_tried_again_after_a_pause_but_not_for_ever(time_machine):
    time_machine.move_to(local("2027-03-09T00:00").timestamp(), tick=False)
    queue_nightly_runs()
    seen = []
    for _ in range(6):
        fail(Run.objects.get())
        for minutes in (14, 1):
            time_machine.shift(timedelta(minutes=minutes))
            queue_nightly_runs()
            seen.append(Run.objects.get().status)
    assert seen == ["failed", "queued"] * 5 + ["failed", "failed"]


def test_a_failed_night_is_left_alone_once_a_planner_has_planned_the_day(time_machine):
    time_machine.move_to(local("2027-03-09T00:00").timestamp())
    queue_nightly_runs()
    fail(run := Run.objects.get())
    plan_for(method="greedy")
    queued_at("2027-03-09T01:00")
    assert Run.objects.get(pk=run.pk).status == "failed"


def test_a_night_that_a_planner_kept_overtaking_does_not_publish_their_draft_later(time_machine):
    time_machine.move_to(local("2027-03-09T00:00").timestamp())
    firms = [make_carrier(f"Taxi {n}", cost_per_km=5).name for n in range(3)]
    reference = plan_for(method="greedy").placements.get().booking.reference
    change(Policy.load(), auto_publish=True)
    queue_nightly_runs()

    def solver(problem, method, limit):
        edit("assign", booking=reference, carrier=firms.pop())
        return solve(problem, "greedy")

    run = Run.objects.get(trigger="nightly")
    runs.work_on(run.pk, solver)
    assert "not published" in Run.objects.get(pk=run.pk).error
    queued_at("2027-03-09T01:00")
    assert Run.objects.get(pk=run.pk).status == "failed"


def test_a_database_that_is_out_of_reach_is_no_failure_of_the_run():
    run = runs.request_run(DAY, None)
    with pytest.raises(OperationalError):
        fail(run, OperationalError("database is locked"))
    assert Run.objects.get().status == "running"
