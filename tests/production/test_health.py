import sqlite3
import threading
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connections

from scheduling.health import probes, pulses, report
from scheduling.health.models import Pulse
from scheduling.health.night import night_state
from scheduling.plans.models import Run
from scheduling.plans.runs import plan_days
from scheduling.setup.launch.one_beat import Lead
from tests.factories import local, make_booking, make_carrier
from tests.pages import DAY, client_for
from tests.plans import change
from tinkerplan import redis_client

EVE = DAY - timedelta(1)


@pytest.fixture
def troubles(transactional_db, client, settings, tmp_path, monkeypatch):
    """All is well at first. Asks the route which parts are not."""
    monkeypatch.setattr(probes, "FRESH_SECONDS", 0)
    settings.EMBEDDED_QUEUE = tmp_path / "queue #1"
    with closing(sqlite3.connect(settings.EMBEDDED_QUEUE)) as queue:
        queue.execute("CREATE TABLE kombu_queue AS SELECT 1")
    for part in report.pulsing().values():
        pulses.note(part)

    def ask():
        response = client.get("/health/", headers={"host": "any.name"})
        parts = response.json()["parts"]
        bad = {name: part["state"] for name, part in parts.items() if part["state"] != "ok"}
        assert (response.status_code, response.json()["ok"]) == (
            (503, False) if bad else (200, True)
        )
        return bad

    return ask


def test_each_part_fails_by_itself(troubles, settings, silent_port, monkeypatch, time_machine, log):
    assert troubles() == {}
    for name, part in report.pulsing().items():
        pulse = Pulse.objects.get(part=part)
        change(pulse, seen_at=pulse.seen_at - timedelta(seconds=61))
        assert troubles() == {name: "silent"}
        pulses.note(part)

    time_machine.move_to(local(f"{EVE} 03:00"), tick=False)
    Pulse.objects.update(seen_at=local(f"{EVE} 03:00"))
    make_booking(f"{DAY} 08:00")
    Run.objects.create(
        day=DAY, trigger="nightly", status="failed", finished_at=local(f"{EVE} 01:00")
    )
    assert troubles() == {"plan": "failed"}

    monkeypatch.setattr(redis_client, "PATIENCE_SECONDS", 0.02)
    settings.EMBEDDED_QUEUE, settings.REDIS_URL = None, f"redis://127.0.0.1:{silent_port}"
    assert troubles() == {"queue": "down", "plan": "failed"}
    assert "Not healthy: queue down, plan failed." in log()
    Pulse.objects.filter(part="beat").delete()
    page = client_for("admin").get("/settings/").text
    assert [page.count(state) for state in ("In order", "Not answering", "Not running")] == [
        4,
        1,
        1,
    ]
    assert "Today or tomorrow needs a planner" in page


def test_a_database_that_hangs_holds_up_one_thread(troubles, client, monkeypatch):
    asked, freed = [], threading.Event()
    monkeypatch.setattr(probes, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(
        report, "DATABASE", probes.Probe("database", lambda: asked.append(1) or freed.wait())
    )
    for _ in range(3):
        found = troubles()
        assert (found["database"], found["beat"], found["plan"]) == ("down", "unknown", "unknown")
    assert client.get("/health/live/").json() == {"ok": True}
    assert len(asked) <= 1
    freed.set()


def test_a_night_is_overdue_only_when_bookings_have_waited(db, time_machine):
    def at(time):
        time_machine.move_to(local(f"{EVE} {time}"), tick=False)
        return night_state()

    make_carrier()
    assert at("09:00") == "ok"
    make_booking(f"{DAY} 08:00")
    make_booking(f"{DAY + timedelta(1)} 08:00")
    assert [at("09:20"), at("09:22")] == ["ok", "overdue"]
    run = Run.objects.create(day=DAY, trigger="nightly", status="running")
    assert [at("09:40"), at("09:44")] == ["ok", "overdue"]
    change(run, status="failed", finished_at=local(f"{EVE} 09:45"))
    assert at("09:46") == "failed"
    plan_days([DAY])
    assert at("09:47") == "ok"
    change(run, publish=True)
    assert at("09:48") == "failed"
    plan_days([DAY], publish=True)
    assert at("23:59") == "ok"


def test_a_day_that_begins_with_only_a_draft_is_overdue(db, time_machine):
    time_machine.move_to(local(f"{EVE} 23:50"), tick=False)
    make_carrier()
    make_booking(f"{DAY} 08:00")
    plan_days([DAY])
    states = []
    for time in ("00:04", "00:06"):
        time_machine.move_to(local(f"{DAY} {time}"), tick=False)
        states.append(night_state())
    plan_days([DAY], publish=True)
    assert [*states, night_state()] == ["ok", "overdue", "ok"]


@pytest.mark.postgres
def test_one_beat_leads_also_after_losing_its_connection(db):
    first, second = databases = [connections.create_connection("default") for _ in range(2)]
    one, other = map(Lead, databases)
    assert [one.is_mine(), other.is_mine(), one.is_mine()] == [True, False, True]
    end = "SELECT pg_terminate_backend(%s, 10000)"
    second.cursor().execute(end, [first.connection.info.backend_pid])
    assert [one.is_mine(), other.is_mine(), one.is_mine()] == [False, True, False]
    first.cursor().execute(end, [second.connection.info.backend_pid])
    assert [other.is_mine(), one.is_mine(), other.is_mine()] == [False, True, False]
    for database in databases:
        database.close()
