import re
from unittest.mock import patch

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from bookings.models import Booking
from scheduling.portal import day_pages, days, folding
from tests.factories import make_booking, make_carrier
from tests.pages import DAY, client_for, log_in, plan, text

URL = f"/portal/{DAY}/"


@pytest.fixture
def firm(db, monkeypatch):
    monkeypatch.setattr(folding, "MOST_SENT_WHOLE", 3)
    firm = make_carrier()
    for hour in (5, 10, 15, 20):
        make_booking(f"{DAY}T{hour:02}:00", name=f"Klant {hour:02}")
    plan(publish=True)
    return firm


def test_only_its_own_firm_gets_a_folded_drives_stops(firm):
    own, first = client_for("carrier", firm), firm.drives.earliest("leaves_depot").pk
    assert "Klant" not in own.get(URL).text
    assert text(own.get(URL, {"open": "all"})).count("Klant") == 8
    assert "Klant 05" in own.get(URL, {"inside": first}).json()["html"]
    assert own.get(URL, {"inside": "9" * 30}).status_code == 404
    other = client_for("carrier", make_carrier(name="Other"))
    assert other.get(URL, {"inside": first}).status_code == 404


def test_pages_and_a_brief_week_hide_nothing_that_waits(firm, monkeypatch):
    monkeypatch.setattr(day_pages, "PAGE", 2)
    monkeypatch.setattr(days, "MOST_IN_A_WEEK", 3)
    own, drives = client_for("carrier", firm), list(firm.drives.order_by("leaves_depot"))
    names = [f"drive-{DAY}-{drive.number}" for drive in drives]
    Booking.objects.filter(name="Klant 20").update(passengers=3)

    def listed(url):
        return re.findall(r'<article [^>]*id="(.+?)"', own.get(url).text)

    first, last = own.get(URL), f"{URL}?drive={names[3]}#{names[3]}"
    assert listed(URL) == listed(f"{URL}?page=x") == names[:2]
    assert listed(f"{URL}?page=2") == listed(last) == names[2:]
    assert re.findall(r"(\d) to answer", text(first)) == ["4", "2", "2", "2", "2"]
    assert re.findall(r'href="(\?drive=.+?)"', first.text) == [last.removeprefix(URL)]
    whole_day = first.text.split("whole-day")[1].split("</form>")[0]
    assert re.findall(r'name="drive" value="(\d+)"', whole_day) == [str(d.pk) for d in drives]
    with patch("django.utils.timezone.now", return_value=drives[1].back_at_depot):
        own = client_for("carrier", firm)
        assert listed(URL) == names[2:]
        answer = {"drive": drives[3].pk, "answer": "accept"}
        assert own.post(reverse("portal:answer", args=[DAY]), answer).url == last

    week = own.get(reverse("portal:week", args=[DAY]))
    assert "Show the drives 3 to answer 1 accepted" in text(week)
    assert week.context["totals"] == first.context["firm_day"].totals
    assert "#drive-" not in week.text


def test_opening_a_drive_fetches_its_stops_map_and_buttons(page, live_server, firm):
    log_in(page, live_server, client_for("carrier", firm))
    page.goto(live_server.url + URL)
    drive = page.locator(".drive").nth(1)
    drive.get_by_text("Stops and driver").click()
    expect(drive.locator(".stops")).to_contain_text("Klant 10")
    expect(drive.locator(".map .leaflet-marker-icon").first).to_be_attached()
    drive.get_by_role("button", name="Make a link").click()
    expect(drive.locator("[data-copy]")).to_be_visible()
