"""The form by keyboard, and the pin, in a browser."""

import pytest
from playwright.sync_api import expect

from bookings.luggage import Bags
from bookings.models import Booking
from tests.bookings.pages.filling import ADD, stored, url
from tests.factories import local
from tests.pages import HOSTILE, client_for, log_in


def keys(page, *texts):
    """Types each text, and goes on to the next field."""
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def press_and_wait(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def test_a_phone_order_without_the_mouse(page, live_server):
    log_in(page, live_server, client_for("service"))
    page.goto(live_server.url + ADD)
    expect(page.get_by_label("Name")).to_be_focused()

    keys(page, "Anna Voorbeeld", "0612345678", "", "E", "Proefstraat 1", "3511ab", "Utrecht")
    expect(page.locator("#quote")).to_contain_text("Centre of the postcode")
    keys(page, "", "AMS", "kl1001", "14 mrt", "940", "", "")
    expect(page.locator("#understood")).to_have_text("Flight leaves Tuesday 14 March 2028, 09:40")
    keys(page, " ", "", "kl1002", "29-10", "230", "", "")
    keys(page, "9", "2", "", "1")
    expect(page.locator("#units")).to_have_text("10 LU in all")
    expect(page.locator("#quote")).to_contain_text("split into 2 linked bookings")
    told = page.locator("#quote .pickup strong").inner_text()

    press_and_wait(page, "Enter")
    expect(page.locator("#id_return-flight_time")).to_be_focused()
    expect(page.locator("#return")).to_contain_text("02:30 comes twice")
    assert not Booking.objects.exists()
    page.keyboard.type("230 cet")
    press_and_wait(page, "Control+Enter")

    expect(page.get_by_role("status").first).to_contain_text(f"Tuesday 14 March 2028, {told}")
    expect(page.get_by_label("Name")).to_be_focused()
    expect(page.get_by_label("Name")).to_be_empty()
    out, back = Booking.objects.filter(lead=None)
    assert (out.language, out.parts, out.bags) == ("en", 2, Bags(large=1, small=1))
    assert (back.outward, back.airport_time) == (out, local("2028-10-29T03:30+01:00"))

    keys(page, "Bram Proef", "", "", "", "", "", "Zwolle", "", "EIN", "", "9-1", "1200", "", "", "")
    page.keyboard.type("1")
    press_and_wait(page, "Enter")
    expect(page.locator("#asked")).to_contain_text("in the past: Sunday 9 January 2028")
    page.keyboard.press("Space")
    press_and_wait(page, "Enter")
    expect(page.get_by_role("heading", name="Bram Proef")).to_be_visible()

    page.goto(live_server.url + ADD)
    page.get_by_label("Class", exact=True).select_option("comfort")
    page.get_by_label("A promise of its own").check()
    expect(page.get_by_label("May share a ride")).not_to_be_checked()

    page.context.clear_cookies(name="sessionid")
    page.get_by_label("Name").fill("Too late")
    expect(page.locator("#quote-failed")).to_be_visible()
    expect(page.get_by_label("Password")).to_have_count(0)


def test_a_planner_moves_the_pin(page, live_server):
    booking = stored(name=HOSTILE, address=HOSTILE, city="Groningen")
    lat, lon = booking.lat, booking.lon
    log_in(page, live_server, client_for("planner"))
    page.goto(live_server.url + url("detail", booking))
    pin = page.locator(".home-pin")

    pin.hover()
    box = pin.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 100, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Save the pin").click()

    booking.refresh_from_db()
    east = 100 * 360 / (256 * 2**11)
    assert (booking.lat, booking.lon) == pytest.approx((lat, lon + east), abs=0.002)
    assert (booking.precision, booking.place_doubt) == ("pinned", "")

    lat, lon = booking.lat, booking.lon
    pin.press("Shift+ArrowUp")
    press_and_wait(page, "Enter")
    booking.refresh_from_db()
    assert (booking.lat, booking.lon) == pytest.approx((lat + 0.0105, lon), abs=0.0005)

    page.set_viewport_size({"width": 390, "height": 844})
    for path in ("/bookings/?check=&direction=to", url("edit", booking), url("detail", booking)):
        page.goto(live_server.url + path)
        expect(page.get_by_text("They appear once")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path

    log_in(page, live_server, client_for("service"))
    page.reload()
    expect(pin).to_be_visible()
    expect(page.locator(".leaflet-marker-draggable, #pin")).to_have_count(0)
