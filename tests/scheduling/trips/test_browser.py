"""A driver's whole trip on a phone, with a connection that comes and goes."""

from datetime import timedelta

from playwright.sync_api import expect

from scheduling.trips.models import Tap
from tests.factories import ZONE, local, make_carrier
from tests.pages import DAY, client_for, log_in, make_pair, plan
from tests.scheduling.trips.road import events

LONG = "Familie Van Voorbeeldhuizen-Proefstra tot Langenaam"


def test_a_drivers_whole_trip(page, live_server, time_machine):
    def clock(time):
        time = time.replace(second=50)
        time_machine.move_to(time, tick=False)
        # The phone's clock is five hours wrong.
        page.clock.set_fixed_time(time + timedelta(hours=5))

    def press(name):
        # By keyboard, which need not wait out the guard against a double tap.
        page.get_by_role("button", name=name, exact=True).press("Enter")

    def hm(time):
        return f"{time.astimezone(ZONE):%H:%M}"

    time_machine.move_to(local(f"{DAY}T05:00"))
    firm, (anna, bram) = make_carrier(), make_pair(phone="+31 6 0000 0001", address="Proefstraat 1")
    bram.name = LONG
    bram.save()
    drive = plan(publish=True).drives.get()
    first, second, last = (stop.time for stop in drive.stops.all())
    page.set_viewport_size({"width": 390, "height": 844})
    clock(drive.leaves_depot)

    log_in(page, live_server, client_for("carrier", firm))
    page.goto(f"{live_server.url}/portal/{DAY}/")
    page.get_by_role("button", name="Make a link for the driver").click()
    url = page.get_by_label("Driver's link").input_value()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    page.context.clear_cookies()
    page.goto(url)
    expect(page.locator('a[href*="destination=Schiphol%20Airport%20%28AMS%29"]')).to_be_visible()

    # The tap arrives, and its answer is lost.
    page.route("**/tap/", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_role("button", name="On my way").dblclick()
    expect(page.locator("#offline")).to_be_visible()
    page.reload()
    expect(page.locator(".on_my_way time")).to_be_visible()
    assert Tap.objects.count() == 1
    press(f"No-show {LONG} button works from {hm(second)}")
    expect(page.locator("#refused")).to_contain_text("before the pick-up time")
    press("Close")

    page.get_by_role("link", name=f"Name sign {LONG}").press("Enter")
    name = page.locator(".sign:target .whole-words p")
    expect(name).to_have_text(LONG)
    box = name.bounding_box()
    assert box["x"] >= 0
    assert 300 < box["x"] + box["width"] <= page.evaluate("innerWidth")
    page.get_by_role("link", name="Close").press("Enter")

    page.context.set_offline(True)
    clock(first)
    press("Picked up Anna Eerst")
    press(f"Picked up {LONG}")
    page.locator(f"#undo-picked_up-{bram.pk}").press("Enter")
    press(f"Yes, erase “Picked up” {LONG}")
    clock(gave_up := second + timedelta(minutes=5))
    press(f"No-show {LONG} button works from {hm(second)}")
    expect(page.locator(".unsent .done:visible")).to_have_count(2)
    expect(page.get_by_role("button", name="Dropped off")).to_have_count(1)
    assert len(events()) == 1
    anna.notes = "Ring twice"
    anna.save()
    clock(last)
    page.context.set_offline(False)
    expect(page.locator(".unsent")).to_have_count(0)
    page.reload()
    expect(page.locator("#changed")).to_be_visible()
    expect(page.locator(".stop.changed")).to_contain_text("Ring twice")
    press("Seen")
    expect(page.locator("#changed")).to_be_hidden()

    office = page.context.new_page()
    log_in(office, live_server, client_for("planner"))
    office.goto(f"{live_server.url}/days/{DAY}/#booking={anna.reference}")
    expect(office.locator("#timeline .drive.started.absent")).to_be_visible()
    button = page.get_by_role("button", name="Dropped off Anna Eerst", exact=True)
    button.scroll_into_view_if_needed()
    was = button.bounding_box()
    button.press("Enter")
    expect(page.locator(".dropped_off time")).to_have_text(hm(last))
    # A second tap finds nothing to press, and Undo alone only asks.
    undo = page.locator(f"#undo-dropped_off-{anna.pk}")
    assert undo.bounding_box()["y"] >= was["y"] + was["height"]
    undo.press("Enter")
    expect(page.get_by_role("button", name="Yes, erase")).to_be_visible()
    assert events() == [
        f"{hm(drive.leaves_depot)} on_my_way",
        f"{hm(first)} picked_up Anna",
        f"{hm(gave_up)} no_show Fami",
        f"{hm(last)} dropped_off Anna",
    ]
    page.clock.fast_forward(5000)
    expect(office.locator("#timeline .drive.finished")).to_be_visible(timeout=10_000)
    expect(office.locator("#reported")).to_contain_text(f"{hm(second)} {hm(gave_up)} +5")
    expect(office.locator("#selected-booking")).to_contain_text(f"Dropped off {hm(last)}")
    office.goto(f"{live_server.url}/desk/{DAY}/")
    expect(office.locator("tr", has_text="Anna")).to_contain_text(f"Picked up {hm(first)}")
    expect(office.locator("tr", has_text=LONG)).to_contain_text(f"No-show {hm(gave_up)}")

    clock(last + timedelta(hours=6))
    page.clock.fast_forward(20_000)
    expect(page.get_by_role("heading", name="This link does not work")).to_be_visible()
    assert "Anna" not in page.content()
