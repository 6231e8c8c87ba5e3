import re
from datetime import UTC, date, datetime, timedelta
from io import BytesIO
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from bookings.models import Airport, Booking, Promise
from bookings.promises import PRESETS, revise_promise
from carriers.models import Carrier, VehicleType
from scheduling.insight.demand.demand import demand_in
from scheduling.insight.demand.mapping import shade_edges
from scheduling.insight.demand.reading import _on_the_clock
from scheduling.insight.period import Period
from scheduling.plans.models import Policy
from scheduling.plans.solo import solo_trips
from tests.factories import ALPHEN, MAARSSEN, UTRECHT, local, make_booking, make_carrier
from tests.pages import HOSTILE, client_for, log_in, queries, text

# Five Mondays, and four Wednesdays.
MARCH = "?first=2031-03-01&last=2031-03-31"
GRONINGEN = (53.22, 6.57)


def book(time="2031-03-12 08:00", booked="2031-01-01 12:00", **fields):
    return make_booking(time, told_pickup=local(time), booked_at=local(booked), **fields)


def get(query=MARCH, name="demand"):
    return client_for("planner").get(reverse(f"insight:{name}") + query)


def filled(response, name):
    """The rows of a chart's table that hold something."""
    rows = response.context["charts"][name].table().rows
    return {row[0]: list(row[1:]) for row in rows if any(row[1:])}


def test_a_split_party_is_one_party_and_each_has_one_reason_for_a_bus(db):
    for passengers, luggage in [(4, 18), (1, 0), (5, 18), (4, 19), (2, 20), (8, 32), (1, 40)]:
        book(passengers=passengers, luggage=luggage)
    lead = book(passengers=6, luggage=20, parts=2, promise="comfort")
    book(passengers=5, luggage=16, parts=2, part=2, lead=lead, promise="comfort")
    book(part=3, parts=2, lead=lead, status="cancelled")
    book(status="cancelled")

    response = get()
    sizes = {"1": [2], "2": [1], "4": [2], "5": [1], "8": [1], "9+": [1]}
    assert filled(response, "Party size") == sizes
    assert filled(response, "Luggage") == {"0": [1], "17–20": [4], "29–32": [1], "33+": [2]}
    assert filled(response, "Who needs a bus") == {
        "Seats": [12.5],
        "Luggage": [25],
        "Seats and luggage": [12.5],
        "More than one vehicle": [25],
    }
    assert filled(response, "Direction") == {"AMS": [9, 0, 9]}
    assert "Parties 8 36 passengers Need a bus 75.0% of parties Economic 87.5%" in text(response)

    VehicleType.objects.all().delete()
    assert "Need a bus – of parties" in text(get())


@pytest.mark.both_databases
def test_days_and_hours_are_on_the_brokers_clock(db):
    book("2031-02-28 23:59")
    book("2031-03-01 00:00", booked="2031-02-28 23:59")
    book("2031-03-03 23:30", booked="2031-03-03 00:10", direction="back")
    book("2031-03-12 08:00", booked="2031-03-12 08:01")
    book("2031-03-12 08:59", booked="2031-06-01 00:00")
    book("2031-03-30 01:59", booked="2031-03-23 00:00")
    # Less than seven times 24 hours, as the clocks went forward.
    book("2031-03-30 03:00", booked="2031-03-23 23:59")
    book("2031-04-01 00:00")

    response = get()
    assert filled(response, "Days booked ahead") == {"0": [1], "1": [1], "7–13": [2]}
    assert "entered after the trip: 2." in text(response)
    assert response.context["headlines"].days_ahead == 4
    hours = {"00": [1, 0], "01": [1, 0], "03": [1, 0], "08": [2, 0], "23": [0, 1]}
    assert filled(response, "Hour of day") == hours
    week = filled(response, "Weekday and hour (mean)")
    assert (week["23"], week["08"]) == ([1 / 5, 0, 0, 0, 0, 0, 0], [0, 0, 2 / 4, 0, 0, 0, 0])

    for time in ("02:30+02:00", "02:30+01:00", "23:30"):
        book(f"2031-10-26 {time}", booked="2032-01-01 00:00")
    response = get("?first=2031-10-26&last=2031-10-26")
    week = filled(response, "Weekday and hour (mean)")
    assert week == {"02": [None] * 6 + [2], "23": [None] * 6 + [1]}
    assert "Days booked ahead – median" in text(response)


@pytest.mark.parametrize("name", ["Europe/Amsterdam", "Australia/Lord_Howe", "America/Santiago"])
def test_the_quick_clock_agrees_with_the_zone_all_year(name):
    zone, start = ZoneInfo(name), datetime(2031, 1, 1, tzinfo=UTC)
    moments = [start + timedelta(minutes=minutes) for minutes in range(0, 366 * 1440, 90)]
    wanted = [each.astimezone(zone).replace(tzinfo=UTC).timestamp() for each in moments]
    assert _on_the_clock(np.array([each.timestamp() for each in moments]), zone).tolist() == wanted


def test_economic_share_needs_ten_parties_and_includes_earlier_terms(db):
    for number in range(19):
        near = {"time": "2031-03-12 14:00", "at": ALPHEN} if number >= 10 else {}
        book(promise="economic" if number % 10 < 7 else "comfort", **near)
    revise_promise("economic", PRESETS["flexible"], None)
    assert Promise.objects.filter(name="economic").count() == 2

    response = get()
    assert filled(response, "Distance") == {"20–30": [9, 0, 9], "30–50": [10, 0, 10]}
    assert filled(response, "Economic by distance") == {"30–50": [70]}
    assert filled(response, "Economic by hour") == {"08": [70]}
    both = {"06–09": [None, None, None, 70, None, None, None]}
    assert filled(response, "Economic by both (%)") == both


def test_distances_depots_and_cells(db):
    Policy.objects.filter(pk=Policy.load().pk).update(road_factor=2)
    make_carrier("North", (53.12, 6.57))
    make_carrier("Middle", MAARSSEN)
    make_carrier("Nobody's nearest", (50.0, 3.0))
    Carrier.objects.create(name="Stopped", lat=UTRECHT[0], lon=UTRECHT[1], active=False)
    bookings = [
        book(at=UTRECHT),
        book(at=(52.0812, 5.1021), airport="EIN", direction="back"),
        book(at=GRONINGEN, airport="EIN"),
    ]
    demand = demand_in(Period(date(2031, 3, 12), date(2031, 3, 12)))
    assert sorted(demand.km) == pytest.approx(sorted(trip.km for trip in solo_trips(bookings)))

    response = get()
    assert list(filled(response, "Direction").items()) == [("EIN", [1, 1, 2]), ("AMS", [1, 0, 1])]
    middle, north, unused = response.context["depots"].rows
    assert middle[:2] == ["Middle", 2]
    # A tenth of a degree north is 11.12 km.
    assert north == ["North", 1, pytest.approx(100 / 3), pytest.approx(2 * 11.12, abs=0.01)]
    assert unused == ["Nobody's nearest", 0, 0, None]
    data = response.context["map_data"]
    assert data["cells"] == [(53.215, 6.565, 1, 0), (52.075, 5.095, 2, 1)]
    assert data["legend"] == ["1", "2+"]
    assert shade_edges(4000) == [1, 5, 50, 200, 2000]

    for booking in bookings:
        rounded = {"lat": round(booking.lat, 2), "lon": round(booking.lon, 2), "name": ""}
        Booking.objects.filter(pk=booking.pk).update(**rounded)
    assert get().context["map_data"] == data
    assert filled(get(MARCH + "&airport=EIN"), "Direction") == {"EIN": [1, 1, 2]}


def test_the_workbook_has_every_table_and_bad_input_is_named(db):
    client, url = client_for("planner"), reverse("insight:demand")
    assert "No bookings in this period" in text(client.get(url))
    make_carrier("=1+1")
    book()
    few = queries(client, url + MARCH)
    make_carrier("Other", GRONINGEN)
    book(airport="EIN")
    assert queries(client, url + MARCH) == few

    links = re.findall(
        r'href="/insight/demand/\?[^"]*=RTM"', get("?airport=RTM", "demand_xlsx").text
    )
    assert len(links) == 3
    response = get(MARCH + "&airport=AMS", "demand_xlsx")
    assert "demand-2031-03-01-2031-03-31-AMS.xlsx" in response["Content-Disposition"]
    workbook = openpyxl.load_workbook(BytesIO(response.content))
    charts = client.get(url + MARCH).context["charts"]
    assert workbook.sheetnames == ["Headlines", *charts, "Depots"]
    assert list(workbook["Direction"].values)[1:] == [("AMS", 1, 0, 1)]
    assert (workbook["Depots"]["A2"].value, workbook["Depots"]["A2"].data_type) == ("=1+1", "s")

    for name, query, message in [
        ("demand", MARCH + "&airport=%00", "Null characters are not allowed."),
        ("demand_xlsx", MARCH + "&airport=XXX", "There is no airport with that code."),
        ("demand_xlsx", "?first=2031-03-02&last=2031-03-01", "The last day is before the first."),
        ("demand_xlsx", MARCH + "&airport=RTM", "No bookings in this period"),
    ]:
        assert message in text(client.get(reverse(f"insight:{name}") + query))


def test_charts_and_map_are_drawn_and_names_stay_text(page, live_server):
    make_carrier(HOSTILE)
    Airport.objects.filter(code="AMS").update(name=HOSTILE)
    book()
    log_in(page, live_server, client_for("planner"))
    page.goto(live_server.url + reverse("insight:demand") + MARCH + "&airport=AMS")

    expect(page.locator('[data-chart="drawn"]')).to_have_count(11, timeout=30_000)
    # Not `wait_for_function`, which needs the eval that the page's policy forbids.
    assert page.locator("#map canvas").first.evaluate(
        """async (c) => {
            const drawn = () =>
                c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some(Boolean);
            for (let turn = 0; turn < 600 && !drawn(); turn++)
                await new Promise((done) => setTimeout(done, 50));
            return drawn();
        }"""
    )
    page.locator("#map .leaflet-marker-icon:has(.depot)").press("Enter")
    expect(page.locator(".leaflet-popup", has_text="Nearest depot for 1 booking")).to_contain_text(
        HOSTILE
    )
    page.keyboard.press("Escape")
    page.locator("#map .airport").click()
    expect(page.locator(".leaflet-popup", has_text="(AMS)")).to_contain_text(HOSTILE)
    expect(page.locator(".demand-map tbody th")).to_have_text(HOSTILE)
    assert page.locator('img[src="x"]').count() == 0
