"""Providers that fail, workers that die, and versions that come at the worst moment."""

import os
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import quote

import pytest
from django.db import connection
from django.utils import timezone

from scheduling.telling.confirming import confirm
from scheduling.telling.queueing import sweep
from scheduling.telling.sending import send_all, send_one
from scheduling.telling.told import mark_told
from tests.scheduling.telling.world import (
    MINUTE,
    TOLD,
    customer,
    publish,
    queued,
    rules,
    times_mailed,
    to_call,
    told,
)
from tinkerplan.outbox import mail, providers
from tinkerplan.outbox.delivering import CLAIMED_FOR, deliver_due
from tinkerplan.outbox.errors import NotSentError, RefusedError
from tinkerplan.outbox.models import Message

pytestmark = pytest.mark.both_databases


@pytest.mark.parametrize(("then", "last"), [(0, "12:00"), (-8, "11:52"), (-30, "11:30")])
def test_a_version_during_the_hand_over_is_followed_by_a_correction(
    db, office, smtp, twilio, monkeypatch, then, last
):
    one, hand_over = customer(sms=True), mail.send

    def overtaken(message):
        monkeypatch.setattr(mail, "send", hand_over)
        publish({one: then})
        deliver_due()
        assert smtp.messages == twilio.messages == []
        return hand_over(message)

    monkeypatch.setattr(mail, "send", overtaken)
    publish({one: -10})
    send_all()
    deliver_due()
    assert (times_mailed(smtp, one), told(one), queued()) == (["11:50", last], then, [])
    assert [last in sms["Body"] for sms in twilio.messages] == [True]


@pytest.mark.parametrize(("fault", "sent"), [("busy", 0), ("no answer", 2)])
def test_changing_back_is_told_only_if_the_first_may_have_arrived(
    db, office, twilio, settings, fault, sent
):
    one = customer(sms=True, email="")
    publish({one: -10})
    send_all()
    twilio.fault, settings.TWILIO_TIMEOUT = fault, 0.3 if sent else 10
    deliver_due()
    twilio.fault, settings.TWILIO_TIMEOUT = None, 10
    publish({one: 0})
    office.shift(5 * MINUTE)
    deliver_due()
    assert (len(twilio.messages), told(one), queued()) == (sent, 0, [])


def test_failures_go_on_the_call_list(db, office, smtp):
    unknown, delayed = customer(), customer()
    smtp.unknown_addresses, smtp.fault = {unknown.email}, "busy"
    publish({unknown: -10, delayed: -10})
    send_all()
    deliver_due()
    assert to_call() == {unknown: ["failed"]}
    office.move_to(TOLD - 60 * MINUTE, tick=False)
    assert to_call() == {unknown: ["failed"], delayed: ["failing"]}
    smtp.fault = None
    deliver_due()
    assert (told(unknown), told(delayed)) == (0, -10)


def test_a_provider_that_hangs_holds_up_only_its_own(transactional_db, office, smtp, twilio):
    both = [customer(sms=True) for _ in range(2)]
    texted, seen = threading.Event(), []
    take = smtp.handle_DATA

    async def hang(*args):
        seen.append(texted.wait(8))
        return await take(*args)

    smtp.handle_DATA = hang
    twilio.fault = lambda fields: texted.set() if twilio.messages else None
    publish(dict.fromkeys(both, -10))
    send_all()
    deliver_due()
    assert (seen, len(smtp.messages), len(twilio.messages)) == ([True, True], 2, 2)


@pytest.mark.postgres
@pytest.mark.thorough
def test_two_workers_send_each_message_once(transactional_db, office, smtp, twilio):
    many = [customer(sms=True) for _ in range(6)]
    publish(dict.fromkeys(many, -10))
    send_all()

    def work(_):
        try:
            deliver_due()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as workers:
        list(workers.map(work, range(2)))
    assert smtp.recipients == [one.email for one in many]
    assert twilio.recipients == [one.phone for one in many]


WORKER = """
import sys, django, time_machine
time_machine.travel(float(sys.argv[1]), tick=False).start()
django.setup()
from tinkerplan.outbox.delivering import deliver_due
deliver_due()
"""


@pytest.mark.thorough
def test_killing_the_worker_mid_batch_loses_no_message(transactional_db, office, smtp, settings):
    many = [customer() for _ in range(4)]
    publish(dict.fromkeys(many, -10))
    send_all()
    take = smtp.handle_DATA

    async def kill_before_the_answer(*args):
        answer = await take(*args)
        if len(smtp.messages) == 2:
            worker.send_signal(signal.SIGKILL)
            worker.wait()
        return answer

    smtp.handle_DATA = kill_before_the_answer
    environment = os.environ | {
        "DJANGO_SETTINGS_MODULE": "tinkerplan.settings",
        "DATABASE_URL": database_url(),
        "EMAIL_URL": f"smtp://{settings.EMAIL_HOST}:{settings.EMAIL_PORT}",
    }
    command = [sys.executable, "-c", WORKER, str(timezone.now().timestamp())]
    with subprocess.Popen(command, env=environment) as worker:
        assert worker.wait(60) == -signal.SIGKILL
    assert [told(one) for one in many] == [-10, 0, 0, 0]
    deliver_due()
    office.shift(CLAIMED_FOR)
    deliver_due()
    # The second is the one window: the server had taken it, and that was not recorded.
    assert [len(times_mailed(smtp, one)) for one in many] == [1, 2, 1, 1]
    assert {told(one) for one in many} == {-10}


def database_url():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{quote(name)}"
    server, _, options = os.environ["TEST_DATABASE_URL"].partition("?")
    return f"{server.rpartition('/')[0]}/{name}?{options}"


class CrashError(Exception):
    pass


@pytest.mark.parametrize("seed", range(int(os.environ.get("TEST_SEEDS", "2"))))
def test_every_last_message_matches_the_plan(db, office, monkeypatch, seed):
    """What each believes is kept here, from what really reached them."""
    chance, people = random.Random(seed), [customer(sms=n > 0) for n in range(3)]
    rules(later_minutes=1, automatic=seed % 2)
    believed, planned = dict.fromkeys(people, 0), dict.fromkeys(people, 0)
    by_address = {address: one for one in people for address in (one.email, one.phone)}
    trouble = True

    def republish():
        planned.update({one: chance.choice([0, 0, -10, -9, 20, None]) for one in people})
        publish(planned)

    def speak():
        one = chance.choice(people)
        if planned[one] is not None:
            believed[one], time = planned[one], TOLD + planned[one] * MINUTE
            confirm(one, time) if chance.random() < 0.5 else mark_told(one.pk, time, None)

    def send(message):
        fates = ["fine", "fine", "down", "refused", "lost", "no answer", "crash"]
        fate = chance.choice(fates) if trouble else "fine"
        if trouble and chance.random() < 0.3:
            chance.choice([republish, republish, speak, another_worker])()
        if fate in ("fine", "no answer", "crash"):
            new = message.sendings.get().notice.new
            assert new is None or f"{new.astimezone(TOLD.tzinfo):%H:%M}" in message.body
            believed[by_address[message.to]] = new and (new - TOLD) // MINUTE
        if fate == "fine":
            return True
        errors = {"down": NotSentError(), "refused": RefusedError("550", for_good=True)}
        if fate in errors:
            raise errors[fate]
        raise CrashError if fate == "crash" else NotSentError() from TimeoutError()

    def deliver():
        with suppress(CrashError):
            deliver_due()

    def another_worker():
        republish()
        send_all()
        deliver()

    monkeypatch.setattr(providers, "send", send)
    publish(planned)
    for _ in range(14):
        chance.choice([republish, republish, send_all, deliver, deliver, deliver, speak, sweep])()
        office.shift(chance.choice([0, 2]) * MINUTE)
    trouble = False
    office.shift(20 * MINUTE)
    deliver_due()
    for one in people:
        send_one(one.pk, None)
    deliver_due()
    assert believed == planned
    assert all(told(one) == time for one, time in planned.items() if time is not None)
    assert (queued(), Message.objects.filter(status="waiting").count()) == ([], 0)
