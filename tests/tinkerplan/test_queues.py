"""Which queue a task goes to, and the commands that work on them."""

import os
import uuid

import pytest
from celery import Celery
from django.conf import settings
from django.core.management import CommandError, call_command

from scheduling.setup.launch.locks import only_one
from scheduling.setup.launch.workers import WORKERS
from tests.fixtures.system import delete_keys
from tinkerplan import waking
from tinkerplan.celery import app

DELIVER = "tinkerplan.outbox.tasks.deliver"
RUN = "scheduling.plans.tasks.run"
STUDY = "scheduling.insight.studies.tasks.work"


def test_each_task_has_a_queue_with_a_worker_and_no_sweep_waits_behind_long_work(monkeypatch):
    monkeypatch.setenv("CELERY_SKIP_CHECKS", "1")
    app.loader.import_default_modules()
    tasks = [name for name in app.tasks if not name.startswith("celery.")]
    assert sorted(tasks) == sorted(task for queue in settings.QUEUES.values() for task in queue)
    assert set(WORKERS) == set(settings.QUEUES)
    often = {entry["task"] for entry in app.conf.beat_schedule.values() if entry["schedule"] <= 60}
    assert often == set(settings.QUEUES["messages"])


@pytest.mark.parametrize("kind", ["embedded", pytest.param("redis", marks=pytest.mark.redis)])
def test_a_message_waits_in_its_own_queue_only(kind, request, monkeypatch, tmp_path):
    url, options = f"sqla+sqlite:///{tmp_path}/queue", {}
    if kind == "redis":
        url, options = os.environ["TEST_REDIS_URL"], {"global_keyprefix": uuid.uuid4().hex}
        request.addfinalizer(lambda: delete_keys(url, options["global_keyprefix"]))
    with Celery(broker=url, set_as_current=False, fixups=[]) as own:
        own.conf.update(
            broker_transport_options=options,
            task_queues=app.conf.task_queues,
            task_routes=app.conf.task_routes,
            task_default_queue=app.conf.task_default_queue,
        )
        monkeypatch.setattr(waking, "app", own)
        tasks = [STUDY, DELIVER, RUN]
        for sent, task in enumerate(tasks):
            assert list(filter(waking.is_backed_up, tasks)) == tasks[:sent]
            assert waking.wake_worker(task)
        assert all(map(waking.is_backed_up, tasks))


def test_the_commands_refuse_what_cannot_work():
    with pytest.raises(CommandError, match=r"invalid choice: 'mail'.*messages"):
        call_command("worker", "mail")
    with pytest.raises(CommandError, match="--concurrency must be from 1 to 64"):
        call_command("worker", "studies", "--concurrency=0")
    with only_one("beat", ""), pytest.raises(CommandError, match="Beat is already running"):
        call_command("beat")
