from datetime import date, timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone
from icalendar import Calendar

from bookings.models import Booking
from carriers.models import CalendarFeed
from scheduling.plans.answering import accept, decline
from scheduling.portal.exports.feed_events import feed_events
from tests.factories import ZONE, local, make_booking, make_carrier
from tests.firm_versions import CUSTOMER, assign, published
from tests.pages import DAY, client_for, queries, text
from tests.versions import HOUR, make_version
from tinkerplan.accounts.models import AuditEntry

pytestmark = pytest.mark.both_databases


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(local(f"{DAY - timedelta(1)} 12:00"), tick=False) as clock:
        yield clock


@pytest.fixture
def firm(db):
    return make_carrier()


@pytest.fixture
def office(firm):
    return client_for("carrier", firm)


def switch(office, to):
    return office.post("/portal/export/calendar/", {"feed": to}, follow=True).context["feed_url"]


def events(address):
    return Calendar.from_ical(Client().get(address).content).walk("VEVENT")


def drive(carrier, time, **customer):
    return {"carrier": carrier, "bookings": [make_booking(time, **customer)]}


def test_the_address_can_be_made_replaced_and_turned_off(office, settings):
    def status(address):
        return Client().get(address).status_code

    first = switch(office, "on")
    assert (switch(office, "on"), switch(office, "?"), status(first)) == (first, first, 200)
    assert "even someone whose login is deactivated" in text(office.get("/portal/export/"))
    key = CalendarFeed.objects.get().key
    for secret in key, f"{key}.", f"{key}.é", ".", "%00":
        assert status(f"/portal/calendar/{secret}/drives.ics") == 404
    theirs = switch(client_for("carrier", make_carrier("Taxi Rivaal")), "on")
    second = switch(office, "replace")
    assert (status(first), status(second)) == (404, 200)
    assert (switch(office, "off"), status(second), status(theirs)) == ("", 404, 200)
    settings.BASE_URL = "https://plan.example.com"
    assert switch(office, "on").startswith("https://plan.example.com/portal/calendar/")
    assert (status(first), status(second)) == (404, 404)
    done = AuditEntry.objects.filter(user=office.user).values_list("action", flat=True)
    assert list(done) == ["turned on", "replaced", "turned off", "turned on"]


def test_the_feed_has_towns_and_times_and_nothing_about_passengers(firm, office):
    address, odd = switch(office, "on"), "Zeist; a,b\r\nEND:VEVENT\x0b"
    drives = {1: drive(firm, f"{DAY} 08:00:40", reference="REF-77", **CUSTOMER)}
    published(drives)
    few = queries(Client(), address)
    drives |= {
        2: drive(firm, f"{DAY} 10:00", postcode="3511 AB"),
        3: drive(firm, f"{DAY} 12:00", city=odd),
        4: drive(make_carrier("Taxi Rivaal"), f"{DAY} 09:00", city="Rivaalstad"),
    }
    published(drives).drives.first().stops.filter(number=2).update(airport="AMS")
    make_version({5: drive(firm, f"{DAY} 14:00", city="Ontwerpdorp")}, publish=False)
    assign(firm, 1)
    assert queries(Client(), address) == few

    response = Client().get(address)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    file = response.text.replace("\r\n ", "")
    private = [value for name, value in CUSTOMER.items() if name != "city"]
    private += ["REF-77", "52.08", "Rivaal", "Ontwerp", "81.5", "Daan", "\x0b"]
    assert [each for each in private if each in file] == []
    assert "DTSTART:20310312T050000Z\r\nDTEND:20310312T080000Z" in file
    first, *others = events(address)
    assert first["summary"] == "Not answered · Drive 1: Utrecht → AMS"
    assert first["description"].splitlines()[1:3] == [
        "06:00 Leave the depot",
        "07:00 Pick-up · Utrecht",
    ]
    assert [event["summary"].split(": ")[1] for event in others] == [
        "Utrecht",  # From its postcode.
        "Zeist; a,b END:VEVENT",
    ]


def test_an_event_keeps_its_uid_and_its_sequence_rises_with_each_change(firm, office):
    address, uids = switch(office, "on"), set()

    def state():
        [event] = events(address)
        uids.add(event["uid"])
        return event["sequence"], event["status"]

    one = drive(firm, f"{DAY} 08:00", **CUSTOMER)
    published({1: one})
    stale = CalendarFeed.objects.get()
    assert state() == (0, "TENTATIVE")
    plan = published({1: one})
    assert state() == (0, "TENTATIVE")
    accept(plan.drives.all(), office.user)
    assert state() == (1, "CONFIRMED")
    # A reader that began before those two does not set the number back.
    with timezone.override(ZONE):
        assert [event.sequence for event in feed_events(stale, str)] == [1]
    plan = published({1: one | {"later": HOUR}})
    assert state() == (2, "TENTATIVE")
    decline(plan.drives.all(), "No driver", office.user)
    assert state() == (3, "CANCELLED")
    published({1: one | {"carrier": make_carrier("Taxi Rivaal")}})
    assert state() == (4, "CANCELLED")
    assert b"Utrecht" not in Client().get(address).content
    published({1: one})
    switch(office, "off")
    address = switch(office, "on")
    assert state() == (5, "TENTATIVE")
    Booking.objects.update(status="cancelled")
    assert state() == (6, "TENTATIVE")
    assert b"Utrecht" not in Client().get(address).content
    assert len(uids) == 1


def test_the_window_and_the_night_that_the_clocks_go_back(firm, office, clock):
    address, day = switch(office, "on"), date(2031, 10, 26)
    published({1: drive(firm, f"{day} 02:30+01:00", city="Utrecht")}, day)
    found = {}
    for ahead in 32, 31, -7, -8:
        clock.move_to(local(f"{day - timedelta(ahead)} 00:30"))
        found[ahead] = events(address)
    assert {ahead: len(each) for ahead, each in found.items()} == {32: 0, 31: 1, -7: 1, -8: 0}
    [event] = found[31]
    assert (event.start, event.end - event.start) == (local(f"{day} 01:30+02:00"), 3 * HOUR)
    assert "02:30 CEST Pick-up · Utrecht\n02:30 CET Drop-off" in event["description"]
    assert CalendarFeed.objects.get().sent == {}
