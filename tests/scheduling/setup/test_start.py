"""The `start` command, with real processes."""

import signal
import socket
import sqlite3
from contextlib import closing

import psutil
import pytest
import redis
import urllib3
from kombu import Connection

from scheduling.setup.launch import queue
from tests.fixtures.system import wait_until

# Bookings for tomorrow, and a beat whose last turn was a day ago.
DOWN_OVERNIGHT = """
from datetime import timedelta
from celery.beat import PersistentScheduler
from django.core.management import call_command
from django.utils import timezone
from tinkerplan.broker.clock import today
from tinkerplan.celery import app

call_command("demo", f"--date={today() + timedelta(1)}", bookings=6)
yesterday = timezone.now() - timedelta(1)
Session.objects.create(session_key="old", expire_date=yesterday)
beat = PersistentScheduler(app, schedule_filename=app.conf.beat_schedule_filename)
for entry in beat.schedule.values():
    entry.last_run_at = yesterday
beat.close()
"""
RUNS = "SELECT r.trigger, r.status FROM plans_run r ORDER BY id"
PLANS = "SELECT * FROM plans_plan"


def wait_for_workers(system):
    """Three workers, two processes for planning, and beat."""
    system.wait_until(lambda: len(system.processes()) >= 6)
    return system.studies_worker()


def test_a_missed_night_is_made_up_once_and_ctrl_c_leaves_nothing(system):
    system.python(DOWN_OVERNIGHT)
    system.start()
    system.wait_until(lambda: system.sql(RUNS) == [("nightly", "done")])
    # Only beat sends the task that clears old sessions.
    system.wait_until(lambda: not system.sql("SELECT * FROM django_session"))
    # Each worker and beat has a pulse, and the night is planned.
    system.wait_until(lambda: urllib3.request("GET", f"{system.url}/health/").status == 200)
    plans = system.sql(PLANS)
    assert system.sql("SELECT status, warning FROM plans_plan") == [("draft", "")]
    assert len(system.processes()) >= 6
    assert system.stop(signal.SIGINT) == 0
    assert system.processes() == []
    assert system.output.endswith("Press Ctrl-C to stop.\n\nStopping\nTinkerplan has stopped.\n")

    # No message announces this run, so its end shows that a whole sweep has passed.
    system.python("Run.objects.create(day=Plan.objects.get().day, trigger='planner')")
    system.start()
    system.wait_until(lambda: system.sql(RUNS) == [("nightly", "done"), ("planner", "done")])
    assert system.sql(PLANS) == plans
    assert system.stop(signal.SIGTERM) == 0
    assert system.processes() == []


def test_a_worker_that_dies_stops_the_rest(system):
    system.start()
    wait_for_workers(system).kill()
    assert system.process.wait(60) == 1
    assert "The studies worker ended unexpectedly (signal 9)" in system.output
    assert system.processes() == []


def test_one_start_for_a_home_which_even_kill_9_leaves_free(system):
    system.start()
    listening = [
        connection.laddr.ip
        for connection in psutil.Process(system.process.pid).net_connections()
        if connection.status == psutil.CONN_LISTEN
    ]
    assert listening == ["127.0.0.1"]
    assert "already running from" in system.manage("start", "--port=0", status=1)
    wait_for_workers(system)
    system.stop(signal.SIGKILL)
    wait_until(lambda: not system.processes())
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is in use" in system.manage("start", f"--port={port}", status=1)


@pytest.mark.parametrize(
    ("variable", "url", "message"),
    [
        ("DATABASE_URL", "postgres://me:hush@127.0.0.1:{}/none", "Cannot open the database"),
        ("REDIS_URL", "redis://:hush@127.0.0.1:{}/0", "Cannot use the queue at REDIS_URL"),
    ],
)
def test_a_server_that_is_down_is_named(system, variable, url, message):
    # Ours, and not listening.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = url.format(closed.getsockname()[1])
        said = system.manage("start", "--port=0", status=1, **{variable: url})
    assert message in said
    assert "hush" not in said
    assert "Traceback" not in said


@pytest.mark.redis
def test_redis_is_used_under_the_prefix(system):
    system.python("from scheduling.setup.tasks import tidy; tidy.delay()")
    with redis.Redis.from_url(system.env["REDIS_URL"]) as client:
        assert client.llen(f"{system.env['TINKERPLAN_REDIS_PREFIX']}planning") == 1


def test_the_embedded_queue_forgets_only_what_was_delivered(settings, tmp_path):
    settings.EMBEDDED_QUEUE = tmp_path / "queue.sqlite3"
    with Connection(f"sqla+sqlite:///{settings.EMBEDDED_QUEUE}") as connection:
        messages = connection.SimpleQueue("celery", no_ack=True)
        for text in ("delivered", "waiting"):
            messages.put(text)
        assert messages.get_nowait().payload == "delivered"
        queue.forget_delivered()
        with closing(sqlite3.connect(settings.EMBEDDED_QUEUE)) as file:
            assert file.execute("SELECT count(*) FROM kombu_message").fetchone() == (1,)
        assert messages.get_nowait().payload == "waiting"
