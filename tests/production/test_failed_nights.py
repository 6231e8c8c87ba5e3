import sys
from datetime import timedelta

import pytest

from scheduling.engine import process
from scheduling.engine.methods import solve
from scheduling.plans import runs, tasks
from scheduling.plans.models import Plan, Policy, Run
from scheduling.plans.publishing import PublishError, publish
from tests.factories import local, make_booking, make_carrier, make_user
from tests.pages import DAY
from tests.plans import change
from tests.stand_ins.smtp import smtp  # noqa: F401
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message


@pytest.fixture
def run(db, time_machine):
    time_machine.move_to(local(f"{DAY - timedelta(1)} 00:01"))
    make_carrier()
    make_booking(f"{DAY} 08:00", name="Anna Eerst")
    for role in ("admin", "planner", "service"):
        change(make_user(role), email=f"{role}@example.com")
    change(Policy.load(), auto_publish=True)
    tasks.sweep()
    return Run.objects.get()


def well(problem, method, time_limit):
    return solve(problem, "greedy")


def fails(run, patch):
    runs.work_on(run.pk, lambda *_: {}["Anna Eerst"])


def gives_up(run, patch):
    change(run, status="running", attempt=3, heartbeat_at=run.heartbeat_at - timedelta(minutes=2))


def crashes(run, patch):
    patch.setattr(process, "COMMAND", [sys.executable, "-c", "exit('Anna Eerst')"])
    runs.work_on(run.pk)


def cannot_publish(run, patch):
    def refuse(plan, user):
        raise PublishError("Changed: Anna Eerst.")

    patch.setattr("scheduling.plans.execution.publish", refuse)
    runs.work_on(run.pk, well)


@pytest.mark.parametrize(
    ("night", "said"),
    [
        (fails, ["The run failed", "Nothing is published"]),
        (gives_up, ["was given up", "Nothing is published"]),
        (crashes, ["fell back", "Carriers see version 1"]),
        (cannot_publish, ["could not be published", "A draft (version 1)"]),
    ],
)
def test_planners_hear_once_at_the_next_sweep(run, smtp, monkeypatch, night, said):  # noqa: F811
    night(run, monkeypatch)
    for _ in range(2):
        tasks.sweep()
        deliver_due()
        assert smtp.recipients == ["admin@example.com", "planner@example.com"]
    body = smtp.messages[0].get_content()
    assert all(part in body for part in [*said, f"/days/{DAY}/"]), body
    assert "Anna" not in body


def test_a_good_night_is_quiet(run):
    runs.work_on(run.pk, well)
    tasks.sweep()
    assert not Message.objects.filter(topic__startswith="night")


def test_word_that_still_waits_is_dropped_once_the_day_is_mended(run, monkeypatch):
    cannot_publish(run, monkeypatch)
    tasks.sweep()
    publish(Plan.objects.get(), None)
    tasks.sweep()
    notices = Message.objects.filter(topic__startswith="night")
    assert [notice.status for notice in notices] == ["dropped"] * 2
