from datetime import time

import pytest
import time_machine

from scheduling.plans import runs
from scheduling.plans.models import Plan, Policy, Run
from scheduling.plans.nightly import queue_nightly_runs
from tests.factories import local, make_booking
from tests.plans import DAY, NEXT_DAY, change, plan_for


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


@pytest.mark.parametrize(
    ("booked", "moments"),
    [
        ("2027-03-29T15:00", ["2027-03-28T03:30+02:00", "2027-03-28T04:30+02:00"]),
        ("2027-11-01T15:00", ["2027-10-31T02:30+02:00", "2027-10-31T02:30+01:00"]),
    ],
)
def test_an_hour_that_the_clock_skips_or_repeats_gives_one_run(booked, moments):
    change(Policy.load(), nightly_at=time(2, 30))
    day = make_booking(booked).airport_time.date()
    assert [queued_at(moment) for moment in moments] == [[day], [day]]
