# ruff: noqa: F811
import logging
import runpy
import threading
import traceback
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.utils import timezone
from urllib3.connection import HTTPConnection

from tests.stand_ins.twilio import ACCOUNT, PATH, SENDER, SERVICE, TOKEN, error, twilio  # noqa: F401
from tinkerplan.broker.models import Broker
from tinkerplan.outbox import sms
from tinkerplan.outbox.errors import NotSentError, RefusedError
from tinkerplan.settings import services
from tinkerplan.settings.twilio import read_twilio

pytestmark = pytest.mark.django_db
TO = "+31612345678"


def failure(to=TO, body="Hello"):
    with pytest.raises(NotSentError) as caught:
        sms.send(to, body)
    told = "".join(traceback.format_exception(caught.value))
    assert TOKEN not in told
    assert to[3:] not in str(caught.value)
    return caught.value


def test_twilio_gets_the_message_from_a_number_or_a_service(twilio, settings, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    body = "Zoë & co: 06:10\n+ €5 = 100% 🚕"
    assert sms.send(TO, body) is True
    settings.TWILIO_FROM, settings.TWILIO_MESSAGING_SERVICE_SID = "", SERVICE
    for minutes in (10, -5):
        sms.send(TO, "Hi", expires_at=timezone.now() + timedelta(minutes=minutes))
    assert twilio.messages == [
        {"To": TO, "From": SENDER, "Body": body, "ValidityPeriod": "14400"},
        {"To": TO, "MessagingServiceSid": SERVICE, "Body": "Hi", "ValidityPeriod": "600"},
        {"To": TO, "MessagingServiceSid": SERVICE, "Body": "Hi", "ValidityPeriod": "60"},
    ]
    twilio.fault = "no goodbye"
    assert sms.send(TO, "Taken all the same") is True


def test_nothing_is_sent_from_the_demo_or_without_an_account(twilio, settings):
    Broker(is_demo=True).save()
    assert (sms.delivers(), sms.send(TO, "Hello")) == (False, False)
    Broker.objects.update(is_demo=False)
    settings.TWILIO_ACCOUNT_SID = ""
    assert (sms.delivers(), sms.send(TO, "Hello")) == (False, False)
    assert twilio.asked == []


def test_a_bad_number_or_text_is_refused_for_good(twilio, caplog):
    caplog.set_level(logging.DEBUG)
    twilio.unsubscribed.add(TO)
    twilio.unknown_numbers.add("+31600000000")
    for to, body, cause in [
        (TO, "Hello", "21610, the customer has unsubscribed"),
        ("+31600000000", "Hello", "21211, the number is not valid"),
        ("+31301234567", "Hello", "landline"),
        ("whatsapp:+31611111111", "Hello", "not of the form"),
        (TO, "x" * 1601, "1 to 1600"),
        (TO, " ", "1 to 1600"),
    ]:
        refusal = failure(to, body)
        assert refusal.for_good
        assert cause in str(refusal)
    assert (len(twilio.asked), twilio.messages) == (3, [])
    assert TO[3:] not in caplog.text

    twilio.fault = error(400, 21999, f"Something new about {TO}")
    assert failure().for_good is False


def test_trouble_at_twilio_or_in_the_settings_is_worth_another_try(twilio, settings):
    faults = ["busy", "down", "error", "moved", "page", "empty", "hang up", (400, b"[]")]
    for twilio.fault in faults:
        assert not isinstance(failure(), RefusedError), twilio.fault
    assert twilio.asked == [PATH] * len(faults)

    twilio.fault = None
    for name, value, cause in [
        ("TWILIO_FROM", "+3197019999999", "TWILIO_FROM is not a usable sender"),
        ("TWILIO_AUTH_TOKEN", "wrong", "the auth token is wrong"),
        ("TWILIO_API_URL", twilio.url.replace("http:", "https:"), "Twilio: "),
    ]:
        setattr(settings, name, value)
        settings.TWILIO_TIMEOUT = 0.2 if name == "TWILIO_API_URL" else 10
        trouble = failure()
        assert type(trouble) is NotSentError
        assert cause in str(trouble)
    assert twilio.messages == []


@pytest.mark.parametrize("fault", ["silent", "trickle", "trickle error"])
def test_a_server_that_never_finishes_is_cut_off(twilio, settings, fault):
    twilio.fault, settings.TWILIO_TIMEOUT = fault, 0.2
    assert str(failure()) == "Twilio: no answer in time."
    if fault != "silent" and twilio.asked:
        assert twilio.cut_off.wait(10)


def test_a_message_given_up_on_does_not_leave_afterwards(twilio, settings, monkeypatch):
    connect, go_on, threads = HTTPConnection.connect, threading.Event(), []

    def slow_look_up(connection):
        threads.append(threading.current_thread())
        go_on.wait(10)
        connection.timeout = 10
        connect(connection)

    monkeypatch.setattr(HTTPConnection, "connect", slow_look_up)
    settings.TWILIO_TIMEOUT = 0.05
    assert "no answer in time" in str(failure())
    go_on.set()
    for thread in threads:
        thread.join()
    assert twilio.asked == []


def test_the_trial_command(twilio, settings, capsys):
    call_command("trial_sms", TO)
    assert (twilio.recipients, capsys.readouterr().out) == ([TO], "Twilio has taken it.\n")
    with pytest.raises(CommandError, match="not of the form"):
        call_command("trial_sms", "0612345678")
    settings.TWILIO_ACCOUNT_SID = ""
    with pytest.raises(CommandError, match="TWILIO_ACCOUNT_SID is not set"):
        call_command("trial_sms", TO)


def test_the_settings_come_from_the_environment(twilio, monkeypatch):
    for name, value in twilio.environment.items():
        monkeypatch.setenv(name, value)
    assert twilio.environment.items() <= runpy.run_path(services.__file__).items()


def test_half_set_or_mistyped_variables_stop_the_start():
    good = {"TWILIO_ACCOUNT_SID": ACCOUNT, "TWILIO_AUTH_TOKEN": TOKEN, "TWILIO_FROM": "Taxi Snel"}
    assert read_twilio({}).account_sid == ""
    assert read_twilio(good) == (ACCOUNT, TOKEN, "Taxi Snel", "", "https://api.twilio.com")
    for change, cause in [
        ({"TWILIO_ACCOUNT_SID": ""}, "Set TWILIO_ACCOUNT_SID,"),
        ({"TWILIO_AUTH_TOKEN": " "}, "Set TWILIO_AUTH_TOKEN,"),
        ({"TWILIO_FROM": ""}, "Set TWILIO_FROM or TWILIO_MESSAGING_SERVICE_SID"),
        ({"TWILIO_ACCOUNT_SID": TOKEN}, "TWILIO_ACCOUNT_SID must be AC"),
        ({"TWILIO_FROM": "0612345678"}, "TWILIO_FROM must be"),
        ({"TWILIO_MESSAGING_SERVICE_SID": ACCOUNT}, "must be MG"),
        ({"TWILIO_API_URL": "http://twilio.example"}, "only for localhost"),
    ]:
        with pytest.raises(ImproperlyConfigured, match=cause) as caught:
            read_twilio(good | change)
        assert TOKEN not in str(caught.value)
