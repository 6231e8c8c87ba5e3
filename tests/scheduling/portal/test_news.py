"""What firms are told and shown when a day is published, and published again."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest

from bookings.orders import stored_parties
from bookings.saving import save_orders
from scheduling.firms.inviting import deactivate
from scheduling.plans.answering import accept, decline
from scheduling.plans.answers import answers_for
from scheduling.plans.models import Withdrawal
from scheduling.plans.publication import Publication
from scheduling.plans.versions import published_plan
from scheduling.plans.withdrawals import note_withdrawals
from scheduling.portal.notices import tell_firms
from scheduling.portal.tasks import remind
from tests.factories import local, make_booking, make_carrier, make_order, make_user
from tests.pages import DAY, HOSTILE, client_for, plan, queries, text
from tests.plans import change
from tests.stand_ins.smtp import smtp  # noqa: F401
from tests.versions import make_version
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message

URL, WEEK = f"/portal/{DAY}/", f"/portal/week/{DAY - timedelta(1)}/"
MINUTE = timedelta(minutes=1)


def firm_named(name):
    carrier = make_carrier(f"Taxi {name}")
    change(carrier, email=f"{name.lower()}@example.com")
    return carrier


@pytest.fixture
def firm(db, time_machine):
    time_machine.move_to(local(f"{DAY - timedelta(1)}T12:00"), tick=False)
    return firm_named("Zuid")


@pytest.fixture
def carrier(firm):
    return client_for("carrier", firm)


@pytest.fixture
def drives(firm):
    return {n: drive(firm, f"1{n}:00", f"Klant{n}") for n in (1, 2, 3)}


@pytest.fixture
def publish(time_machine):
    def published(drives):
        time_machine.shift(MINUTE)
        before, version = published_plan(DAY), make_version(drives)
        note_withdrawals(version, before)
        tell_firms(Publication(version, before))
        return version

    return published


def drive(firm, time, name):
    return {"carrier": firm, "bookings": [make_booking(f"{DAY}T{time}", name=name)]}


def mail():
    """By address, since this was last called."""
    found = {m.to: f"{m.subject}\n{m.body}" for m in Message.objects.filter(status="waiting")}
    Message.objects.update(status="sent")
    return found


def test_publishing_mails_the_firm_and_its_active_users(firm, smtp):  # noqa: F811
    change(make_user("carrier", firm), email="dispatch@example.com")
    change(make_user("carrier", firm), email="left@example.com", is_active=False)
    make_booking(f"{DAY}T08:00", name="Anna Eerst", city="Utrecht")
    plan()
    assert not Message.objects.exists()
    plan(publish=True)
    deliver_due()
    assert smtp.recipients == ["dispatch@example.com", "zuid@example.com"]
    assert smtp.messages[0]["Subject"] == "Tinkerplan: 1 drive for Wed 12 Mar"
    body = smtp.messages[0].get_content()
    assert URL in body
    assert "Anna" not in body
    assert "Utrecht" not in body


def test_a_later_version_mails_only_the_firms_that_it_affects(firm, drives, publish, time_machine):
    north, west = firm_named("Noord"), firm_named("West")
    drives |= {4: drive(north, "15:00", "Klant4"), 5: drive(west, "06:00", "Klant5")}
    publish(drives)
    assert len(mail()) == 3
    publish(drives)
    assert mail() == {}

    # The drive of Taxi West is over by now, so its change is no news.
    time_machine.move_to(local(f"{DAY}T08:00"), tick=False)
    later = {n: drives[n] | {"later": 5 * MINUTE} for n in (2, 5)}
    publish(drives | later | {3: drives[3] | {"carrier": north}})
    sent = mail()
    assert sorted(sent) == ["noord@example.com", "zuid@example.com"]
    assert "do not drive:\n- Drive 3: 11:00 to 14:00" in sent["zuid@example.com"]
    assert "Changed, and now:\n- Drive 2: 10:05 to 13:05" in sent["zuid@example.com"]
    assert "New:\n- Drive 3" in sent["noord@example.com"]
    assert "Drive 1" not in sent["zuid@example.com"]
    assert "Noord" not in sent["zuid@example.com"]
    assert "Version 3, published Wed 12 Mar 08:01" in sent["zuid@example.com"]
    assert "give your answer and confirm" in sent["zuid@example.com"]
    assert "confirm" not in sent["noord@example.com"]

    publish({n: drives[n] for n in (1, 4)} | {2: later[2]})
    (only_withdrawn,) = mail().values()
    assert "1 drive for Wed 12 Mar was withdrawn" in only_withdrawn
    assert "Please confirm" in only_withdrawn
    assert "answer" not in only_withdrawn


def test_waiting_mail_does_not_go_to_a_deactivated_user(firm, drives, publish):
    users = [make_user("carrier", firm) for _ in range(3)]
    for user, name in zip(users, ["Left", "zuid", "stays"], strict=True):
        change(user, email=f"{name}@example.com")
    publish(drives)
    for user in users[:2]:
        deactivate(user, make_user("planner"))
    # One of them shared the firm's own address.
    assert sorted(mail()) == ["stays@example.com", "zuid@example.com"]


def test_a_larger_party_is_news_though_no_time_moves(firm):
    booking = make_booking(f"{DAY}T08:00", passengers=1)
    plan(publish=True)
    mail()
    change(booking, passengers=3)
    plan(publish=True)
    assert "Changed, and now:\n- Drive 1" in mail()["zuid@example.com"]


def test_the_page_marks_what_differs_from_the_firms_last_answer(firm, carrier, drives, publish):
    first = publish(drives)
    assert "badge mark" not in carrier.get(URL).text
    accept(first.drives.all(), carrier.user)
    second = publish(drives | {1: drives[1] | {"later": 5 * MINUTE}})
    other = drive(firm, "12:00", "Klant5")["bookings"]
    version = publish(
        {
            1: drives[1] | {"later": 10 * MINUTE, "vehicle": "bus"},
            2: drives[2] | {"bookings": other},
            4: drive(firm, "18:00", "Klant4"),
        }
    )
    page = text(carrier.get(URL))
    for words in [
        "at 09:10 Changed",
        "Leave at 09:10, not at 09:00. Vehicle: bus, not car.",
        "Pick-up was 10:00 Drop-off was 11:00",
        f"No longer on this drive: {drives[2]['bookings'][0].reference}.",
        "Added to this drive",
        "at 16:00 New",
        "Klant5: Added to this drive",
        "Withdrawn: do not drive Drive 3, leaving at 11:00",
    ]:
        assert words in page
    assert page.index("Leave at 09:10, not at 09:00.") < page.index("Accept the day")
    assert f'href="#drive-{DAY}-4"' in carrier.get(URL).text
    week = text(carrier.get(WEEK))
    assert (week.count("Changed"), week.count("New"), "1 drive was withdrawn" in week) == (2, 1, 1)
    for url in (URL, WEEK):
        assert "Klant2" not in carrier.get(url).text
        assert "Klant3" not in carrier.get(url).text

    accept(version.drives.all(), carrier.user)
    gone = {"drive": second.drives.get(number=3).pk}
    assert client_for("carrier", firm_named("Noord")).post(f"{URL}seen/", gone).status_code == 404
    response = carrier.post(f"{URL}seen/", gone, follow=True)
    assert "badge mark" not in response.text
    assert "do not drive" not in text(response)

    publish({3: drives[3]})
    page = text(carrier.get(URL))
    assert "Drive 3, leaving" not in page
    assert "changed or withdrawn after your answer" in page


def test_new_details_stay_marked_after_an_answer(firm, carrier, time_machine):
    save_orders([make_order("A", flight_time=local(f"{DAY}T12:00"))], None, source="form")
    version = plan(publish=True)
    time_machine.shift(MINUTE)
    order = stored_parties(["A"])["A"].order()
    order.notes, order.email = "Ring twice", "a@example.com"
    save_orders([order], None, source="form")
    time_machine.shift(MINUTE)
    accept(version.drives.all(), carrier.user)
    plan(publish=True)
    page = text(carrier.get(URL))
    assert "New details" in page
    assert "A New notes (last changed 12:01)" in page


def test_news_of_other_days_shows_in_the_tabs_and_the_strip(carrier, drives, publish):
    def today():
        response = carrier.get("/portal/")
        flags = re.findall(r'aria-label="Drives ([a-z ]+)"', response.text)
        return flags, text(response)

    first = publish(drives)
    # On Tomorrow, on Week, and in the strip.
    assert today()[0] == ["to answer"] * 3
    accept(first.drives.all(), carrier.user)
    assert today()[0] == []
    moved = {1: drives[1] | {"later": 5 * MINUTE}, 2: drives[2]}
    publish(drives | moved)
    assert today()[0] == ["new or changed"] * 3
    last = publish(moved)
    flags, page = today()
    assert flags == ["withdrawn"] * 3
    assert "Wed 12 Mar: 1 withdrawn, 1 new or changed" in page
    assert carrier.get(URL).context["elsewhere"] == []
    accept(last.drives.all(), carrier.user)
    carrier.post(f"{URL}seen/", {"drive": Withdrawal.objects.get().drive_id})
    assert today()[0] == []
    change(drives[2]["bookings"][0], status="cancelled")
    assert today()[0] == ["new or changed"] * 3


def test_what_is_over_is_folded_and_what_needs_a_look_is_open(firm, publish, time_machine):
    def folding():
        found = client_for("carrier", firm).get(URL).context["folding"]
        opened = [offer.drive.number for offer in found.listed if offer.drive.pk in found.opened]
        return [offer.drive.number for offer in found.past], opened

    drives = {n: drive(firm, f"{8 + 2 * n}:00", f"Klant{n}") for n in range(1, 7)}
    publish(drives)
    assert folding() == ([], [])
    publish(drives | {6: drives[6] | {"later": 5 * MINUTE}})
    for time, expected in [("11:30", ([1], [3, 6])), ("15:30", ([1, 2, 3], [4, 5, 6]))]:
        time_machine.move_to(local(f"{DAY}T{time}"), tick=False)
        assert folding() == expected
    time_machine.move_to(local(f"{DAY}T23:00"), tick=False)
    assert folding() == ([], [])


@pytest.mark.parametrize(("due", "other"), [("00:30", -1), ("23:30", 1)])
def test_a_withdrawal_shows_on_both_sides_of_midnight(firm, carrier, publish, due, other):
    publish({7: drive(firm, due, "Klant7"), 8: drive(firm, "12:00", "Klant8")})
    publish({})
    day = DAY + timedelta(other)
    for url in (f"/portal/{day}/", f"/portal/export/day-sheet/?first={day}"):
        page = text(carrier.get(url)).lower()
        assert "do not drive drive 7" in page.replace(":", "")
        assert "drive 8" not in page
    assert text(carrier.get(WEEK)).count("withdrawn") == 1


def test_only_a_decline_of_the_withdrawn_form_spares_the_confirmation(carrier, drives, publish):
    first = publish(drives).drives
    decline(first.filter(number=1), "Too early", carrier.user)
    accept(first.filter(number__gt=1), carrier.user)
    second = publish({n: each | {"later": 60 * MINUTE} for n, each in drives.items()}).drives
    decline(second.filter(number=3), "Too late", carrier.user)
    publish({})
    found = {w.drive.number: (w.accepted, w.to_confirm) for w in Withdrawal.objects.all()}
    assert found == {1: (None, True), 2: (True, True), 3: (False, False)}


def test_one_reminder_comes_halfway_to_being_overdue(carrier, drives, publish, time_machine):
    def reminders(minutes):
        mail()
        time_machine.shift(minutes * MINUTE)
        remind()
        return mail()

    accept(publish(drives).drives.filter(number__in=(1, 3)), carrier.user)
    assert reminders(59) == {}
    (reminder,) = reminders(1).values()
    assert "accept or decline:\n- Drive 2" in reminder
    assert "Drive 1" not in reminder
    assert reminders(120) == {}

    accept(publish({1: drives[1], 2: drives[2]}).drives.all(), carrier.user)
    (reminder,) = reminders(60).values()
    assert "that you have seen this:\n- Drive 3" in reminder
    assert "Version 2, published" in reminder
    assert "answer" not in reminder

    # At short notice the answer is due when the drive leaves.
    time_machine.move_to(local(f"{DAY}T08:39"), tick=False)
    version = publish({1: drives[1] | {"vehicle": "bus"}})
    assert [bool(reminders(n)) for n in (9, 1, 11)] == [False, True, False]
    assert answers_for(version)[1].state == "overdue"


def test_a_decline_is_mailed_to_planners_and_its_withdrawal_needs_no_word(carrier, drives, publish):
    change(make_user("planner"), email="planner@example.com")
    version = publish(drives)
    mail()
    for _ in range(2):
        decline(version.drives.filter(number__gt=1), HOSTILE, carrier.user)
    assert Message.objects.filter(to="planner@example.com").count() == 1
    assert f"were declined\nTaxi Zuid: {HOSTILE}" in mail()["planner@example.com"]
    assert "1 drive · 90 km · €90.00 · not counting 2 declined" in text(carrier.get(URL))
    publish({1: drives[1]})
    assert "nothing to do" in mail()["zuid@example.com"]
    page = text(carrier.get(URL))
    assert "you declined it" in page
    assert "I have seen this" not in page


def test_a_drive_keeps_the_pay_of_the_rates_at_its_publishing(firm, carrier):
    def pay(rate):
        firm.fleets.update(cost_per_km=rate, cost_per_hour=37)
        return [(d.pay, Decimal(f"{d.cost:.2f}")) for d in plan(publish=True).drives.all()]

    make_booking(f"{DAY}T08:00")
    [(first, cost)] = pay(1)
    assert first == cost
    make_booking(f"{DAY}T20:00")
    [(kept, dearer), (second, cost)] = pay(2)
    assert (kept, second) == (first, cost)
    assert dearer > kept
    assert f"€{first + second:,}" in text(carrier.get(URL))


def test_the_week_takes_no_more_queries_for_more_drives(firm, carrier, drives, publish):
    publish({1: drives[1]})
    # A second version, which is compared with the first.
    publish({1: drives[1], 2: drives[2]})
    few = queries(carrier, WEEK)
    publish(drives)
    assert queries(carrier, WEEK) == few
    assert "Taxi Zuid · 3 drives · 270 km · €270.00" in text(carrier.get(WEEK))
    assert "Wednesday 12 March 2031" in text(carrier.get("/portal/tomorrow/"))


def test_the_planner_is_warned_of_a_withdrawal_that_the_firm_has_not_seen(carrier, time_machine):
    planner, board = client_for("planner"), f"/days/{DAY}/"
    booking = make_booking(f"{DAY}T08:00")
    drive = plan(publish=True).drives.select_related("plan").get()
    accept([drive], carrier.user)
    change(booking, status="cancelled")
    make_booking(f"{DAY}T20:00")
    plan(publish=True)
    assert "not confirmed" not in text(planner.get(board))
    time_machine.shift(121 * MINUTE)
    assert "A carrier has not confirmed 1 withdrawal Taxi Zuid" in text(planner.get(board))
    told = planner.post(f"{board}withdrawals-told/", {"drive": [drive.pk, "x"]}, follow=True)
    assert "not confirmed" not in text(told)
