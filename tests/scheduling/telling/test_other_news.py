"""What a customer must hear besides a moved time, and who may not drop off the call list."""

from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from bookings.models import Booking
from scheduling.plans.models import Placement
from scheduling.telling.confirming import confirm, confirmed
from scheduling.telling.failures import failure_in_words
from scheduling.telling.links import token_of
from scheduling.telling.models import CallRequest
from scheduling.telling.sending import send_all
from scheduling.telling.told import mark_told
from tests.factories import make_carrier
from tests.pages import client_for, text
from tests.plans import change
from tests.scheduling.telling import world
from tests.scheduling.telling.world import MINUTE, TOLD, customer, publish, queued, rules, to_call
from tinkerplan.broker.models import Broker
from tinkerplan.outbox import mail
from tinkerplan.outbox.delivering import deliver_due

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("db", "office")]


def subjects(smtp, booking):
    return [message["Subject"] for message in smtp.messages if message["To"] == booking.email]


def test_an_earlier_pickup_that_is_near_gets_no_grace(office):
    earlier, later = customer(), customer()
    office.move_to(TOLD - 120 * MINUTE, tick=False)
    for minutes in (-30, -31):
        publish({earlier: minutes, later: 20})
        assert to_call() == {earlier: ["not_sent"]}


def test_newer_news_takes_nobody_off_the_call_list(office, smtp):
    one = customer()
    publish({one: 10})
    office.move_to(TOLD - timedelta(hours=9), tick=False)
    rules(quiet_from="07:00")
    for minutes in (20, 200):
        publish({one: minutes})
        assert to_call() == {one: ["not_sent"]}
        send_all()
        deliver_due()
        assert to_call() == {one: ["unconfirmed"]}
    assert confirm(one, TOLD + 200 * MINUTE)
    assert to_call() == {}


def test_a_time_that_was_not_promised_is_told_once_it_has_a_taxi(office, smtp):
    early, changed = customer(), customer()
    publish({early: 0, changed: 0})
    office.shift(MINUTE)
    phoned_in, no_address = customer(), customer(email="")
    change(changed, passengers=3)
    mark_told(changed.pk, TOLD, None)
    rules(automatic=True)
    for _ in range(2):
        firm = publish(dict.fromkeys([early, changed, phoned_in, no_address], 0)).drives.first()
        deliver_due()
    subject = f"{firm.carrier.name} will pick you up: {TOLD:%a %-d %b} 12:00"
    assert [subjects(smtp, one) for one in (early, changed, phoned_in)] == [
        [],
        [subject],
        [subject],
    ]
    office.move_to(TOLD - 60 * MINUTE, tick=False)
    assert to_call() == {no_address: ["no_address"]}
    assert "Taxi arranged" in text(client_for("service").get(reverse("desk:calls")))
    mark_told(no_address.pk, TOLD, None)
    assert (to_call(), queued()) == ({}, [])


def test_another_firm_is_told_to_whoever_had_one_named(office, smtp):
    mailed, agreed, never, unreachable = customer(), customer(), customer(), customer(email="")
    moves, other = {mailed: -10, agreed: 0, never: 0, unreachable: 0}, make_carrier("Taxi Ander")
    publish(moves)
    send_all()
    deliver_due()
    assert [confirm(agreed, TOLD), confirm(unreachable, TOLD)] == [True, True]
    publish(moves, other)
    publish(moves)
    assert queued() == []
    office.move_to(TOLD - 60 * MINUTE, tick=False)
    publish(moves, other)
    assert queued() == [(mailed, -10, -10), (agreed, 0, 0), (unreachable, 0, 0)]
    for _before_and_after in range(2):
        assert (to_call(), confirmed([agreed])) == ({mailed: ["unconfirmed"]}, {agreed.pk: TOLD})
        send_all()
        deliver_due()
    publish(moves, other)
    assert queued() == [(unreachable, 0, 0)]
    assert [len(subjects(smtp, one)) for one in (mailed, agreed, never)] == [2, 1, 0]
    assert subjects(smtp, mailed)[1] == f"Taxi Ander will pick you up: {TOLD:%a %-d %b} 11:50"


def test_a_firm_that_is_replaced_during_the_hand_over_is_put_right(smtp, monkeypatch):
    one, hand_over = customer(), mail.send

    def overtaken(message):
        monkeypatch.setattr(mail, "send", hand_over)
        publish({one: -10}, make_carrier("Taxi Ander"))
        return hand_over(message)

    monkeypatch.setattr(mail, "send", overtaken)
    publish({one: -10})
    send_all()
    deliver_due()
    assert ["Taxi Ander" in message.get_content() for message in smtp.messages] == [False, True]


def test_a_late_arrival_is_a_call_and_a_warning(monkeypatch):
    one, desk, tell = customer(), client_for("service"), world.tell_customers

    def with_waits(publication):
        for row in publication.plan.placements.all():
            wait = (row.airport_time - row.dropoff.time) / MINUTE
            Placement.objects.filter(pk=row.pk).update(wait_minutes=wait)
        tell(publication)

    monkeypatch.setattr(world, "tell_customers", with_waits)
    reason = "The taxi gets to the airport late: at 13:25 instead of 13:00."
    for minutes in (40, 24.5):
        publish({one: minutes})
    assert confirm(one, TOLD + 24 * MINUTE)
    assert to_call() == {one: [reason]}
    Booking.objects.update(status="cancelled")
    assert to_call() == {}
    Booking.objects.update(status="active")
    CallRequest.objects.update(ended_at=timezone.now())
    publish({one: 24.5})
    assert to_call() == {}
    assert reason in text(desk.get(reverse("desk:booking", args=[one.pk])))
    assert "late: at about 13:25 instead of 13:00" in text(Client().get(f"/t/{token_of(one)}"))
    for minutes in (30, 0):
        publish({one: minutes})
    assert not CallRequest.objects.filter(ended_at=None).exists()
    assert "late: at" not in text(Client().get(f"/t/{token_of(one)}"))


def test_to_tell_refreshes_while_sending_and_asks_for_a_phone_number(smtp, monkeypatch):
    def refuse(_connection):
        raise ConnectionRefusedError(111, "Connection refused")

    def page():
        html = desk.get(reverse("desk:queue")).text
        return "hx-get" in html, "shows no phone number" in html

    desk = client_for("service")
    publish({customer(): -10})
    assert page() == (False, True)
    change(Broker.load(), phone="+31 00 000 0000")
    send_all()
    assert page() == (True, False)
    monkeypatch.setattr(f"{mail.SMTP}.open", refuse)
    deliver_due()
    assert page() == (False, False)
    assert "The mail server is not taking connections." in text(desk.get(reverse("desk:outbox")))


def test_failures_in_words():
    for error, words in {
        "TimeoutError: timed out": "The mail server did not answer in time.",
        "OSError: [Errno 101] Network is unreachable": "The e-mail could not be handed over.",
        "550 No such user": "The mail server refused it: 550 No such user",
        "Twilio: no connection.": "Twilio: no connection.",
    }.items():
        assert failure_in_words(error) == words
