"""The lab in a browser, from the form to the live policy."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from scheduling.insight.lab.design import Design
from scheduling.insight.studies.models import Study
from scheduling.plans.models import Policy
from tests.factories import ALPHEN, make_carrier
from tests.pages import DAY, HOSTILE, client_for, log_in, make_pair
from tests.scheduling.insight.lab.stored import listed, store, url
from tests.scheduling.insight.studies.in_process import work_off


@pytest.fixture
def lab(page, live_server):
    log_in(page, live_server, client_for("admin"))
    page.set_default_timeout(30_000)
    return page


def press(within, name):
    within.get_by_role("button", name=name).click()


def change(scenario, name):
    scenario.get_by_text("Change something").click()
    scenario.locator(".menu-items").get_by_role("button", name=name).click()


def drawn(page, title):
    chart = page.locator(f'[data-chart="drawn"][aria-label^="{title}"]')
    chart.wait_for()
    return chart


def test_a_study_is_built_run_read_and_applied(lab, live_server):
    make_carrier(HOSTILE)
    make_pair()
    Policy.objects.update(method="greedy")
    lab.goto(live_server.url + reverse("insight:lab"))
    lab.get_by_role("link", name="New study").click()
    lab.wait_for_url("**/new/")
    lab.get_by_label("First day").fill(str(DAY))
    lab.get_by_label("Last day").fill(str(DAY))
    lab.get_by_text("This period has 2 bookings.").wait_for()

    scenarios = lab.locator("#scenarios .lab-scenario")
    first = scenarios.first
    change(first, "Driver wait")
    lab.keyboard.type("30")
    change(first, "Add a depot")
    lab.locator("#map .pin.depot").hover()
    expect(lab.locator(".leaflet-tooltip")).to_have_text(HOSTILE)
    box = lab.locator("#map").bounding_box()
    lab.locator("#map").click(position={"x": box["width"] / 2 + 60, "y": box["height"] / 2})
    press(first, "Copy")
    copy = scenarios.last
    copy.get_by_label("Name", exact=True).fill(HOSTILE)
    press(copy, "Leave as live: Driver wait")
    change(copy, "To combinations")
    copy.get_by_role("combobox", name="To combinations").select_option("off")
    press(lab, "Add a scenario")
    press(scenarios.last, "Remove")
    press(lab, "Start the study")
    expect(lab.get_by_role("alert")).to_contain_text("Name of the study: This field is required.")
    lab.wait_for_load_state()
    lab.get_by_label("Name of the study").fill("Depots")
    press(lab, "Start the study")

    lab.get_by_text("0 of 3 scenarios done").wait_for()
    _, one, other = (row.given for row in Study.objects.get().scenarios.all())
    [depot] = one.pop("added_depots")
    assert depot["lat"] == pytest.approx(ALPHEN[0], abs=0.01)
    assert 0.1 < depot["lon"] - ALPHEN[1] < 0.4
    assert one == {"max_driver_wait_minutes": 30}
    assert other == {"to_combinations": False, "added_depots": [depot]}

    work_off()
    lab.get_by_text("What the study found").wait_for()
    expect(lab.locator("#progress")).to_have_count(0)
    expect(drawn(lab, "Where the saving comes from")).to_contain_text("3. <img src=x")
    expect(drawn(lab, "Saving against").locator(".annotation-text")).to_have_count(3)

    lab.get_by_role("link", name="2. Driver wait 30 min").click()
    expect(lab.locator("#apply")).to_contain_text("Added depot: New depot at 52.1")
    press(lab, "Make this the live policy")
    lab.get_by_text("This is now the live policy.").wait_for()
    assert Policy.load().max_driver_wait_minutes == 30


def test_a_cancelled_sweep_shows_its_finished_cells(lab, live_server):
    design = Design(axes=[("max_driver_wait_minutes", [0, 60]), ("preset", ["current", "mixed"])])
    study = store(design, {"km": 990}, {"km": 970}, {"km": 880}, "running")
    lab.goto(live_server.url + url("study", study))
    press(lab, "Cancel the study")
    lab.locator(".page-head").get_by_text("Cancelled").wait_for()
    lab.get_by_label("Show the sweep in").select_option(label="Distance saved (km)")
    press(lab, "Show")
    cells = drawn(lab, "Distance saved (km), as a heat map").locator(".heatmap-label")
    assert sorted(filter(None, cells.all_text_contents())) == ["10", "120", "30"]

    lab.get_by_role("link", name="Start from a copy").click()
    lab.wait_for_url("**/copy/")
    expect(lab.get_by_label("Second values")).to_have_value("Current, Mixed")
    lab.get_by_label("And vary").select_option("demand")
    expect(lab.get_by_label("Second values")).to_have_value("0.5, 1, 2, 5, 10")


def test_a_form_with_more_than_a_thousand_fields_is_taken(lab, live_server):
    make_carrier()
    make_pair()
    depot = {"lat": 52.1, "lon": 4.6, "like": "Taxi Voorbeeld"}
    given = {"added_depots": [depot | {"name": f"É & {n}"} for n in range(10)]}
    lab.goto(live_server.url + url("copy", store(listed(*[given] * 25), *[{}] * 25)))
    lab.locator("#study > .actions .primary").click()
    lab.get_by_text("0 of 26 scenarios done").wait_for()
    assert Study.objects.first().scenarios.last().given == given
