from datetime import time, timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from bookings.models import Booking
from scheduling.desk.pickups import pickups
from scheduling.plans.publication import Publication
from scheduling.telling.confirming import confirm, confirmed
from scheduling.telling.models import Notice, TellingRules
from scheduling.telling.queueing import sweep, tell_customers
from scheduling.telling.quiet import quiet_until
from scheduling.telling.sending import apply_rules, send_all, send_one
from scheduling.trips.models import TripEvent
from tests.factories import ZONE, local
from tests.pages import DAY, make_pair, plan
from tests.plans import change
from tests.scheduling.telling.world import (
    MINUTE,
    NOON,
    TOLD,
    customer,
    publish,
    queued,
    rules,
    times_mailed,
    to_call,
    told,
)
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message

pytestmark = [pytest.mark.both_databases, pytest.mark.usefixtures("db", "office")]


def statuses():
    return list(Message.objects.filter(for_customer=True).values_list("status", flat=True))


def test_publishing_queues_in_its_own_transaction():
    first, _second = make_pair(email="anna@example.com")
    rules(automatic=True)
    with transaction.atomic():
        plan(publish=True)
        assert ([row[0] for row in queued()], statuses()) == ([first], ["waiting"])
        transaction.set_rollback(True)
    assert (Notice.objects.count(), statuses()) == (0, [])


def test_who_enters_the_queue(office):
    same, earlier, little, later, earliest, fetched, past = all_ = [customer() for _ in range(7)]
    moves = {same: 0.9, earlier: -0.1, little: 4.9, later: 5, earliest: -30, fetched: -9, past: -61}
    carrier = publish({fetched: 0}).drives.get().carrier
    TripEvent.objects.create(carrier=carrier, day=DAY, number=1, kind="picked_up", booking=fetched)
    office.move_to(TOLD - 60 * MINUTE, tick=False)
    publish(moves)
    assert queued() == [(earliest, 0, -30), (earlier, 0, -1), (later, 0, 5)]
    differing = [row.booking for row in pickups(all_) if row.state == "differs"]
    assert (differing, statuses()) == ([earlier, later, earliest], [])
    change(later, status="cancelled")
    rules(later_minutes=4)
    apply_rules()
    assert queued() == [(earliest, 0, -30), (earlier, 0, -1), (little, 0, 4)]


def test_small_steps_add_up_and_only_the_newest_goes(smtp):
    drifting, twice, back = customer(), customer(), customer()
    publish({drifting: 3, twice: -10, back: -10})
    send_all()
    publish({drifting: 6, twice: -20, back: 0})
    assert told(twice) == 0
    deliver_due()
    assert (smtp.recipients, times_mailed(smtp, twice)) == ([twice.email], ["11:40"])
    assert (queued(), told(twice), told(back)) == ([(drifting, 0, 6)], -20, 0)


def test_a_message_is_checked_when_it_is_claimed(smtp):
    changed, cancelled, moved_house = customer(), customer(), customer()
    publish({changed: -10, cancelled: -10, moved_house: -10})
    send_all()
    change(changed, passengers=3)
    change(cancelled, status="cancelled")
    change(moved_house, email="new@example.com")
    deliver_due()
    assert (smtp.recipients, queued()) == (["new@example.com"], [])
    change(changed, passengers=2)
    sweep()
    assert queued() == [(changed, 0, -10)]


def test_a_split_party_gets_one_message_on_each_channel(smtp, twilio):
    lead = customer(sms=True, parts=2)
    same = {"email": lead.email, "phone": lead.phone, "reference": f"{lead.reference}~2"}
    part = customer(lead=lead, part=2, parts=2, **same)
    rules(automatic=True)
    publish({lead: -10, part: -15})
    publish({lead: -10, part: -20})
    deliver_due()
    ((mail,), (sms,)) = smtp.messages, twilio.messages
    for body in (mail.get_content(), sms["Body"]):
        assert ("11:50" in body, "11:40" in body, "11:45" in body) == (True, True, False)
    assert (told(lead), told(part)) == (-10, -20)
    rules(by_email=False)
    publish({lead: -10, part: -30})
    deliver_due()
    assert (len(smtp.messages), len(twilio.messages), told(part)) == (1, 2, -30)


@pytest.mark.parametrize("demo", [True, False])
def test_what_is_not_delivered_is_not_told(smtp, settings, demo):
    change(Broker.load(), is_demo=demo)
    settings.EMAIL_HOST = settings.EMAIL_HOST if demo else ""
    both, neither = customer(sms=True), customer(email="")
    publish({both: -10, neither: -5})
    send_all()
    deliver_due()
    assert (smtp.connections, statuses(), told(both)) == (0, ["filed", "filed"], 0)
    assert list(to_call().items()) == [(both, ["not_delivered"]), (neither, ["no_address"])]


def test_a_lost_taxi_is_a_call_and_its_return_is_news(smtp):
    lost, never = customer(), customer()
    rules(automatic=True)
    publish({lost: 0, never: None})
    for _ in range(2):
        publish({lost: None, never: None})
        deliver_due()
    assert (to_call(), smtp.recipients) == ({lost: ["no_taxi"]}, [lost.email])
    assert not confirm(lost, TOLD)
    publish({lost: 0, never: None})
    deliver_due()
    assert (to_call(), times_mailed(smtp, lost)[1:]) == ({lost: ["unconfirmed"]}, ["12:00"])


def test_quiet_hours_hold_only_what_can_wait(smtp, office):
    waits, new_is_soon, forced = customer(), customer(), customer()
    old_is_soon = customer(told_pickup=TOLD - 120 * MINUTE)
    office.move_to(NOON + timedelta(hours=11), tick=False)
    publish({waits: -119, new_is_soon: -120, old_is_soon: 0, forced: -10})
    send_all()
    send_one(forced.pk, None, at_once=True)
    deliver_due()
    assert [m["To"] for m in smtp.messages] == [new_is_soon.email, old_is_soon.email, forced.email]
    office.move_to(local(f"{DAY}T06:59"), tick=False)
    deliver_due()
    assert told(waits) == 0
    office.shift(MINUTE)
    deliver_due()
    assert told(waits) == -119


def test_the_end_of_quiet_hours():
    for start, end, at, until in [
        (22, 7, "2031-03-11T21:59", None),
        (22, 7, "2031-03-11T22:00", "2031-03-12T07:00"),
        (22, 7, "2031-03-29T23:00", "2031-03-30T07:00"),
        (22, 7, "2031-10-26T02:30+01:00", "2031-10-26T07:00"),
        (1, 5, "2031-03-11T04:59", "2031-03-11T05:00"),
        (1, 5, "2031-03-11T05:00", None),
        (7, 7, "2031-03-11T07:00", None),
    ]:
        hours = TellingRules(quiet_from=time(start), quiet_until=time(end))
        assert quiet_until(hours, ZONE, local(at)) == (until and local(until))


def test_confirming_counts_as_told_but_a_stale_time_does_not(smtp, office):
    one, silent = customer(), customer()
    publish({one: -10, silent: -10})
    publish({one: -20, silent: -10})
    assert not confirm(one, TOLD - 10 * MINUTE)
    assert (told(one), confirmed([one])) == (0, {})
    send_all()
    assert confirm(one, TOLD - 20 * MINUTE)
    deliver_due()
    assert (told(one), confirmed([one, silent])) == (-20, {one.pk: TOLD - 20 * MINUTE})
    assert smtp.recipients == [silent.email]
    office.move_to(local(f"{DAY}T01:49"), tick=False)
    assert to_call() == {}
    office.shift(MINUTE)
    assert to_call() == {silent: ["unconfirmed"]}
    for moved in (-30, -20):
        publish({one: moved})
        send_one(one.pk, None, at_once=True)
        deliver_due()
    assert (told(one), confirmed([one])) == (-20, {})


def test_the_queries_of_publishing_do_not_grow():
    rules(automatic=True)
    counts = []
    for size in (2, 12):
        version = publish({customer(sms=True): -10 for _ in range(size)})
        Booking.objects.update(told_pickup=TOLD + size * MINUTE)
        Notice.objects.all().delete()
        with CaptureQueriesContext(connection) as captured:
            tell_customers(Publication(version, None))
        assert Notice.objects.count() == size
        counts.append(len(captured))
    assert counts[0] == counts[1]
