"""Who works on what, with a replay that only counts nights."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import connection
from django.utils import timezone

from scheduling.insight.scenario.figures import Figures
from scheduling.insight.scenario.replaying import Night, ReplayError
from scheduling.insight.studies import claims, control, tasks, waking, working
from scheduling.insight.studies.models import Scenario, StoredSnapshot, Study
from scheduling.insight.studies.progress import progress_of
from tests.fixtures.system import wait_until
from tests.plans import DAY
from tests.scheduling.insight.studies.in_process import work_off

# The nights add 1, 10 and 100, so a sum shows which were counted, and how often.
ALL_NIGHTS = 111


class Killed(BaseException):
    pass


@pytest.fixture(autouse=True)
def script(monkeypatch, sent):
    """`before(seed, night)` is called before each night, and `played` lists them."""
    script = SimpleNamespace(before=lambda seed, night: None, played=[])

    def replay(snapshot, changes, *, resume, stop):
        for night in range(resume["next"] if resume else 0, 3):
            script.before(changes.seed, night)
            script.played.append((changes.seed, night))
            yield Night(DAY + timedelta(night), Figures(km=10**night), {"next": night + 1})

    monkeypatch.setattr(working, "replay", replay)
    return script


def rows():
    return [(row.status, row.figures.km) for row in Scenario.objects.all()]


def progress(study):
    return tuple(progress_of([study])[study.pk])


def fall_silent():
    Scenario.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=2))
    tasks.sweep()


def test_slow_methods_go_first_and_the_study_with_fewest_workers(start):
    large = start({"method": "greedy"}, {"method": "two-stage"}, {}, {"demand": 2})
    taken = [claims.claim(), claims.claim()]
    small = start({}, {})
    taken += iter(claims.claim, None)
    assert [(mine.scenario.study, mine.scenario.number) for mine in taken] == [
        *[(large, 4), (large, 3)],
        *[(small, 1), (small, 2)],
        *[(large, 2), (large, 1)],
    ]


def test_a_large_study_makes_way_between_nights(start, script, monkeypatch):
    monkeypatch.setattr(working, "SECONDS_A_TURN", 0)
    start({"seed": 1}, {"seed": 2})
    script.before = lambda *at: at == (1, 1) and start({"seed": 9})
    tasks.work()
    assert [seed for seed, _ in script.played] == [1, 1, 9, 1, 9, 2, 9, 2, 2]
    assert rows() == [("done", ALL_NIGHTS)] * 3
    tasks.work()
    assert len(script.played) == 9


def test_a_task_ends_in_time_and_one_message_at_most_waits(start, script, sent, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: len(script.played) * working.SECONDS_A_TASK)
    monkeypatch.setattr(working, "time", clock)
    monkeypatch.setattr(waking, "is_backed_up", lambda task: bool(sent))
    study = start({}, {})
    for _ in range(3):
        tasks.sweep()
    assert sent == [tasks.work.name]
    sent.clear()
    tasks.work()
    assert (rows(), sent) == ([("queued", 1), ("queued", 0)], [tasks.work.name])
    assert progress(study) == ("running", 16, 0, 2, 0, False)


def test_a_dead_worker_loses_one_night_and_cannot_write_again(start, script):
    def die(seed, night):
        if night == 1:
            raise Killed

    study, script.before = start({}), die
    dead = claims.claim()
    with pytest.raises(Killed):
        working.take_turn(dead, float("inf"))
    tasks.sweep()
    assert (rows(), claims.claim()) == ([("running", 1)], None)
    fall_silent()
    second, script.before = claims.claim(), lambda *at: None
    dead.store(Night(DAY + timedelta(1), Figures(km=10), {"next": 2}))
    assert (rows(), dead.beat()) == ([("running", 1)], False)
    working.take_turn(second, float("inf"))
    assert (rows(), script.played) == ([("done", ALL_NIGHTS)], [(0, 0), (0, 1), (0, 2)])
    assert progress(study) == ("done", 100, 1, 1, 0, False)


def test_a_heartbeat_is_seldom_written_and_three_silences_are_a_failure(
    start, monkeypatch, django_assert_num_queries
):
    study = start({})
    assert progress(study) == ("queued", 0, 0, 1, 0, False)
    study.created_at -= timedelta(minutes=1)
    assert progress(study)[-1]
    mine = claims.claim()
    assert not progress(study)[-1]
    Scenario.objects.update(heartbeat_at=study.created_at)
    monkeypatch.setattr(claims, "SECONDS_BETWEEN_READS", 0)
    with django_assert_num_queries(1) as queries:
        assert mine.beat()
    assert queries[0]["sql"].startswith("SELECT")
    monkeypatch.setattr(claims, "SECONDS_BETWEEN_WRITES", 0)
    assert mine.beat()
    tasks.sweep()
    assert rows() == [("running", 0)]
    for _ in range(2):
        fall_silent()
        assert claims.claim()
    fall_silent()
    assert "stopped 3 times" in Scenario.objects.get().error
    assert (progress(study), StoredSnapshot.objects.count()) == (("failed", 100, 0, 1, 1, False), 0)


def test_a_failure_is_the_scenarios_own(start, script):
    def fail(seed, night):
        if seed and night:
            raise [ReplayError("The solver crashed."), KeyError("bug")][seed - 1]

    study, script.before = start({"seed": 1}, {"seed": 2}, {}), fail
    work_off()
    errors = list(Scenario.objects.values_list("error", "resume"))
    assert errors == [("The solver crashed.", None), ("KeyError: 'bug'", None), ("", None)]
    assert progress(study) == ("done", 100, 1, 3, 2, False)


def test_cancelling_keeps_what_is_done_and_deleting_keeps_nothing(start, script, planner):
    study = start({}, {"seed": 1}, {})
    script.before = lambda *at: at == (1, 1) and control.cancel(study, planner)
    work_off()
    assert rows() == [("done", ALL_NIGHTS), ("cancelled", 1), ("cancelled", 0)]
    assert progress(study) == ("cancelled", 44, 1, 3, 0, False)
    assert not Scenario.objects.filter(resume__isnull=False).exists()
    assert not StoredSnapshot.objects.exists()

    second = start({"seed": 2}, {})
    script.before = lambda *at: at == (2, 1) and control.delete(second, planner)
    work_off()
    assert (script.played[-1], len(rows()), Study.objects.get()) == ((2, 1), 3, study)
    assert not StoredSnapshot.objects.exists()


def test_a_worker_that_is_stopped_gives_its_scenario_back(start, script, request):
    request.addfinalizer(working.leaving.clear)
    start({})
    script.before = lambda *at: tasks.give_back_scenarios()
    tasks.work()
    assert (rows(), Scenario.objects.get().failures) == ([("queued", 1)], 0)


def test_a_step_without_beats_is_no_silence(transactional_db, start, script, monkeypatch):
    def long_step(seed, night):
        heard = Scenario.objects.filter(heartbeat_at__gt=timezone.now())
        wait_until(heard.exists, seconds=20)

    monkeypatch.setattr(claims, "SECONDS_BETWEEN_WRITES", 0.01)
    start({})
    script.before = long_step
    work_off()
    assert rows() == [("done", ALL_NIGHTS)]


def test_workers_at_once_play_each_night_once(transactional_db, start, script):
    def work(_):
        try:
            tasks.work()
        finally:
            connection.close()

    start(*({"seed": seed} for seed in range(8)))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert sorted(script.played) == [(seed, night) for seed in range(8) for night in range(3)]
    assert (rows(), StoredSnapshot.objects.count()) == ([("done", ALL_NIGHTS)] * 8, 0)


@pytest.mark.postgres
def test_deleting_waits_for_a_cancel_under_way(transactional_db, start, planner, monkeypatch):
    def delete():
        with closing(connection):
            control.delete(study, planner)

    def is_waiting():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT FROM pg_locks WHERE NOT granted "
                "AND pg_backend_pid() = ANY(pg_blocking_pids(pid))"
            )
            return cursor.rowcount

    def halfway():
        deleting.append(pool.submit(delete))
        wait_until(is_waiting)
        claims.forget_unneeded()

    study, deleting = start({}, {}), []
    monkeypatch.setattr(control, "forget_unneeded", halfway)
    with ThreadPoolExecutor(1) as pool:
        control.cancel(study, planner)
    deleting[0].result()
    assert (Study.objects.count(), rows()) == (0, [])
