from datetime import timedelta

import pytest
from django.urls import reverse

from scheduling.plans import tasks
from scheduling.plans.late_notices import post_late_notices
from scheduling.plans.models import Run
from tests.factories import local, make_booking, make_carrier, make_user
from tests.pages import DAY, client_for, plan
from tests.plans import change
from tests.stand_ins.smtp import smtp  # noqa: F401
from tests.versions import make_version
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message

BOTH = ["admin@example.com", "planner@example.com"]
MINUTE = timedelta(minutes=1)


def person(role, email, **fields):
    change(make_user(role), email=email, **fields)


@pytest.fixture(autouse=True)
def server(db, smtp, time_machine, settings, tmp_path):  # noqa: F811
    """With a day that is late, and two people to tell."""
    settings.OUTBOX = tmp_path / "outbox"
    time_machine.move_to(local(f"{DAY - timedelta(1)}T16:01"), tick=False)
    make_booking(f"{DAY}T08:00", name="Anna Eerst")
    person("admin", BOTH[0])
    person("planner", BOTH[1])
    return smtp


def sweep():
    tasks.sweep()
    deliver_due()


def test_the_sweep_tells_active_planners_and_administrators_once(server, settings, time_machine):
    settings.BASE_URL = "https://plan.example.com"
    person("planner", "")
    person("planner", "Planner@example.com")
    person("planner", "left@example.com", is_active=False)
    person("service", "desk@example.com")
    person("carrier", "firm@example.com")
    Run.objects.create(day=DAY, trigger="nightly", status="failed", error="Anna Eerst is odd")
    for _ in range(2):
        sweep()
        time_machine.shift(timedelta(hours=12))

    # Each also hears that the night failed.
    assert server.recipients == sorted(BOTH * 2)
    subject = "Tinkerplan: Wed 12 Mar is not published yet"
    late = [message for message in server.messages if message["Subject"] == subject]
    assert sorted(message["To"] for message in late) == BOTH
    body = late[0].get_content()
    for part in ["by Tue 11 Mar 16:00", "run failed", f"https://plan.example.com/days/{DAY}/"]:
        assert part in body
    assert "Anna" not in body


def test_the_message_names_the_cause(server):
    def body():
        Message.objects.all().delete()
        post_late_notices()
        deliver_due()
        return server.messages[-1].get_content()

    assert "has not been planned" in body()
    run = Run.objects.create(day=DAY, trigger="nightly")
    assert "has not finished" in body()
    change(run, status="done", plan=make_version({}, publish=False))
    assert "16:00.\r\n\r\nA draft (version 1) is waiting" in body()


def test_no_more_tries_once_the_day_is_published(server, time_machine):
    server.fault = "busy"
    post_late_notices()
    deliver_due()
    server.fault = None
    make_carrier()
    plan(publish=True)
    time_machine.shift(MINUTE)
    sweep()
    assert server.recipients == []


def test_an_address_given_in_settings_is_told(server):
    url = reverse("setup:user", args=[make_user("planner").pk])
    data = {"username": "new", "role": "planner", "is_active": "on", "email": "new@example.com"}
    assert client_for("admin").post(url, data).status_code == 302
    sweep()
    assert "new@example.com" in server.recipients
