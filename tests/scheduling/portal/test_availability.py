"""The availability pages, for a firm and for a planner."""

import re
from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import translation
from playwright.sync_api import expect

from carriers.availability.models import Week
from scheduling.portal.availability.forms import WeekForm
from tests.availability import add_exception, fleet_of, set_week
from tests.factories import local, make_booking, make_carrier, make_user
from tests.pages import DAY, HOSTILE, client_for, log_in, plan, queries, text
from tests.versions import make_version
from tinkerplan.accounts.models import AuditEntry, User
from tinkerplan.outbox.models import Message

PAGE, ADD = "/portal/availability/", "/portal/availability/exceptions/add/"
MORNING = {"first_day": DAY, "starts": "05:00", "ends": "09:30", "count": 1, "note": HOSTILE}


@pytest.fixture(autouse=True)
def _two_days_before():
    with time_machine.travel(local("2031-03-10 12:00")):
        yield


@pytest.fixture
def firm(db):
    return make_carrier(count=3)


@pytest.fixture
def own(firm):
    return client_for("carrier", firm)


def publish_drives(firm, *hours, publish=True):
    drives = [{"carrier": firm, "bookings": [make_booking(f"{DAY} {h:02}:00")]} for h in hours]
    return make_version(dict(enumerate(drives, 1)), publish)


def confirmed(response):
    return {"confirmed": re.search(r'name="confirmed" value="(\w+)"', response.text)[1]}


def mails():
    return Message.objects.filter(topic__startswith="short of vehicles")


def test_the_week_is_saved_audited_and_leaves_a_colleagues_change(firm, own):
    cell = f"fleet-{fleet_of(firm).pk}-"
    refused = own.post(PAGE, {cell + "monday": 4, cell + "friday": 2, cell + "sunday": "-1"})
    assert "Monday: At most 3 is agreed" in text(refused)
    assert "Sunday: Ensure this value is greater than or equal to 0" in text(refused)
    assert 'friday" value="2"' in refused.text
    assert not Week.objects.exists()
    with translation.override("nl"):
        days = WeekForm(fleet_of(firm), None).days
    assert [short for short, _ in days] == ["ma", "di", "wo", "do", "vr", "za", "zo"]

    set_week(firm, [None, 1, 2, None, None, None, None])
    typed = {cell + "monday": 0, cell + "wednesday": "", f"initial-{cell}wednesday": 2}
    for _ in range(2):
        assert own.post(PAGE, typed).url == PAGE
    assert Week.objects.values_list("monday", "tuesday", "wednesday").get() == (0, 1, None)
    entry = AuditEntry.objects.get(subject_type="availability.week")
    assert (entry.user, entry.detail["before"]["wednesday"]) == (own.user, 2)
    assert "Today 0 3 Tue 11 Mar 1 3 Wed 12 Mar 3 3" in text(own.get(PAGE))


def test_a_bad_exception_is_refused_with_its_cause(firm, own):
    rival = fleet_of(make_carrier("Rival"))
    for typed, cause in [
        ({"first_day": "2031-03-10"}, "already over"),
        ({"first_day": "0001-01-01"}, "already over"),
        ({"first_day": "9999-12-31"}, "more than two years ahead"),
        ({"last_day": "2031-03-11"}, "before the first date"),
        ({"last_day": "9999-12-31"}, "a year at most"),
        ({"ends": "05:00"}, "the same as From"),
        ({"starts": "25:00"}, "Enter a valid time"),
        ({"count": 4}, "At most 3 is agreed"),
        ({"count": ""}, "required"),
        ({"fleet_id": rival.pk}, "Select a valid choice"),
        ({"note": "x" * 201}, "at most 200 characters"),
    ]:
        response = own.post(ADD, MORNING | typed)
        assert cause in text(response), typed
    assert 'value="09:30"' in response.text
    assert not firm.exceptions.exists()
    for n in range(200):
        add_exception(firm, 0, DAY + timedelta(n))
    assert "can have 200 exceptions" in text(own.post(ADD, MORNING))


def test_lowering_below_what_is_published_is_confirmed_and_mailed_once(firm, own):
    User.objects.filter(pk=make_user("planner").pk).update(email="planner@example.org")
    publish_drives(firm, 8, 8, 8, publish=False)
    assert own.post(ADD, MORNING).url == PAGE
    assert "needed" not in text(own.get(PAGE))
    firm.exceptions.all().delete()

    publish_drives(firm, 8, 9, 16)
    asked = own.post(ADD, MORNING)
    assert "Car 1 short Wed 12 Mar 07:00 to Wed 12 Mar 09:00 2 needed at once, 1" in text(asked)
    assert re.findall(r"Drive (\d)", text(asked)) == ["1", "2"]
    assert HOSTILE not in asked.text
    assert 'value="09:30"' in own.post(ADD, MORNING | {"back": 1}).text

    version = publish_drives(firm, 8, 9, 16, 9)
    again = own.post(ADD, MORNING | confirmed(asked))
    assert "have changed since you last looked" in text(again)
    assert (firm.exceptions.count(), mails().count()) == (0, 0)
    for _ in range(2):
        assert own.post(ADD, MORNING | confirmed(again)).url == PAGE
    mail = mails().get()
    assert (firm.exceptions.count(), version.drives.filter(carrier=firm).count()) == (1, 4)
    assert mail.to == "planner@example.org"
    assert mail.subject.endswith("Taxi Voorbeeld is short of vehicles on Wed 12 Mar")
    assert "09:30, car: 2 short (3 needed at once, 1 available)" in mail.body
    assert "- Drive 4 of Wed 12 Mar, 07:00 to 10:00" in mail.body
    assert f"/days/{DAY}/" in mail.body
    page = own.get(PAGE)
    assert "05:00–09:30 1 3 needed 2 short 09:30–24:00 3 2 needed" in text(page)
    assert HOSTILE not in page.text

    # Making it better, or changing something else, is no news.
    address = reverse("portal:availability_exception", args=[firm.exceptions.get().pk])
    assert own.post(address, MORNING | {"count": 2}).url == PAGE
    assert own.post(ADD, MORNING | {"first_day": DAY + timedelta(1)}).url == PAGE
    assert mails().count() == 1

    few = queries(own, PAGE)
    publish_drives(firm, *range(4, 16))
    assert queries(own, PAGE) == few


def test_a_planner_removes_an_exception_that_the_drives_relied_on(firm):
    set_week(firm, [0] * 7)
    extra = add_exception(firm, 1, DAY, vehicle="car")
    publish_drives(firm, 8)
    planner, overview = client_for("planner"), reverse("portal:firm_availability", args=[firm.pk])
    address = f"{overview}exceptions/{extra.pk}/"
    assert address in planner.get(overview).text
    rival = client_for("carrier", make_carrier("Rival"))
    assert rival.post(f"{PAGE}exceptions/{extra.pk}/", {"remove": 1}).status_code == 404

    asked = planner.post(address, {"remove": 1})
    assert firm.exceptions.exists()
    for _ in range(2):
        assert planner.post(address, {"remove": 1} | confirmed(asked)).url == overview
    assert not firm.exceptions.exists()
    assert AuditEntry.objects.get(action="deleted").user == planner.user


def test_from_the_firms_phone_to_the_planners_board(page, live_server, firm, own):
    make_carrier("Taxi Verder", cost_per_km=2)
    for _ in range(2):
        make_booking(f"{DAY} 08:00", promise="comfort")
    plan(publish=True)
    page.set_viewport_size({"width": 390, "height": 844})
    log_in(page, live_server, own)
    page.goto(live_server.url + PAGE)
    page.get_by_role("group", name="Car").get_by_label("Wednesday").fill("1")
    page.get_by_role("group", name="Bus").get_by_label("Wednesday").fill("0")
    page.get_by_role("button", name="Save the week").click()
    page.get_by_role("button", name="Go back").click()
    page.get_by_role("button", name="Save the week").click()
    page.get_by_role("button", name="Save and alert the planner").click()
    expect(page.locator("#outlook")).to_contain_text("1 short")
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    page.set_viewport_size({"width": 1366, "height": 768})
    log_in(page, live_server, client_for("planner"))
    page.goto(f"{live_server.url}/days/{DAY}/")
    expect(page.locator("#short")).to_contain_text("Taxi Voorbeeld is 1 vehicle short (car)")
    page.locator("#short").get_by_role("button", name="Drive 2").click()
    expect(page.locator("#inspector")).to_contain_text("Drive 2")
    page.get_by_role("button", name="Repair…").click()
    page.locator("#dialog .primary").click()
    expect(page.locator("#short, #published-short")).to_have_count(0)
    assert firm.drives.filter(plan__status="published").count() == 1
