import pytest
from playwright.sync_api import expect

from scheduling.portal import folding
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


def test_opening_a_drive_fetches_its_stops_map_and_buttons(page, live_server, firm):
    log_in(page, live_server, client_for("carrier", firm))
    page.goto(live_server.url + URL)
    drive = page.locator(".drive").nth(1)
    drive.get_by_text("Stops and driver").click()
    expect(drive.locator(".stops")).to_contain_text("Klant 10")
    expect(drive.locator(".map .leaflet-marker-icon").first).to_be_attached()
    drive.get_by_role("button", name="Make a link").click()
    expect(drive.locator("[data-copy]")).to_be_visible()
