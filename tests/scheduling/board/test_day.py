import re

import pytest
from django.urls import reverse

from bookings.models import Booking
from carriers.models import Fleet
from scheduling.plans.models import Plan, Run
from tests.factories import ZONE, make_booking, make_carrier
from tests.pages import DAY, HOSTILE, client_for, make_pair, plan, queries, text

URL = f"/days/{DAY}/"


@pytest.fixture
def planner(db):
    make_carrier()
    return client_for("planner")


def test_day_without_a_plan(planner):
    assert "No bookings on this day" in text(planner.get(URL))
    make_pair()
    page = text(planner.get(URL))
    assert "2 bookings, not planned yet" in page
    assert "Publish" not in page


def test_drive_and_savings(planner):
    first, _ = make_pair()
    make_booking(f"{DAY}T08:30", "back", city="Zeist")
    made = plan()
    drive, placement = made.drives.get(), made.placements.get(booking=first)

    page = text(planner.get(URL))

    assert "Utrecht → Maarssen → AMS → Zeist Combination Matched" in page
    assert f"Taxi Voorbeeld · car {drive.km:.0f} km · €{drive.cost:.2f}" in page
    assert f"{placement.pickup.time.astimezone(ZONE):%H:%M} 1 Utrecht Pick-up Anna Eerst" in page
    assert placement.extra_minutes > 1
    assert f"Anna Eerst extra {placement.extra_minutes:.0f} min · wait 0 min" in page
    for label, exact in [
        ("Combination", made.combination_saved_km),
        ("Matching", made.matching_saved_km),
        ("Customer km", made.customer_saved_km),
        ("Empty km", made.empty_saved_km),
    ]:
        assert abs(int(re.search(rf"{label} (\d+) km", page)[1]) - exact) < 1
    assert "Carrier choice" not in page


def test_a_cheaper_carrier_further_away_shows_as_carrier_choice(planner):
    Fleet.objects.update(cost_per_km=9)
    make_carrier("Taxi Ver Weg", at=(51.44, 5.47))
    make_booking(f"{DAY}T08:00")
    assert f"Carrier choice −{-plan().saved_km:.0f} km" in text(planner.get(URL))


def test_a_pick_up_on_the_evening_before_has_its_date(planner):
    make_booking(f"{DAY}T00:10", city="Utrecht")
    pickup = plan().placements.get().pickup.time.astimezone(ZONE)
    assert f"Tue 11 Mar {pickup:%H:%M} 1 Utrecht" in text(planner.get(URL))


def test_unplanned_booking_has_its_reason(planner):
    booking = make_booking(f"{DAY}T08:00", passengers=9)
    reason = plan().placements.get().unplanned_reason
    page = text(planner.get(URL))
    assert f"1 booking is unplanned {booking.reference}" in page
    assert reason in page


def test_changes_since_the_run(planner):
    first, second = make_pair()
    plan()
    Booking.objects.filter(pk=first.pk).update(passengers=3)
    Booking.objects.filter(pk=second.pk).update(status="cancelled")
    added = make_booking(f"{DAY}T15:00")
    page = text(planner.get(URL))
    assert f"Added: {added.reference}" in page
    assert f"Changed: {first.reference}" in page
    assert f"Cancelled: {second.reference}" in page
    assert "Out of date" in page


def test_warning_failure_and_log(planner):
    make_pair()
    plan()
    Plan.objects.update(warning="The solver ran out of time.")
    Run.objects.create(day=DAY, trigger="planner", status="failed", error="Disk full.", log="Began")
    page = text(planner.get(URL))
    assert "The solver ran out of time." in page
    assert "The last run failed. Disk full." in page
    assert "Failed Disk full. Began" in text(planner.get(reverse("board:log", args=[DAY])))


def test_older_version(planner):
    make_pair()
    plan()
    make_booking(f"{DAY}T15:00", city="Zeist")
    plan()
    assert "Zeist → AMS" in text(planner.get(URL))
    older = planner.get(reverse("board:version", args=[DAY, 1]))
    assert "version 1, which is not the newest" in text(older)
    assert "Zeist → AMS" not in text(older)
    assert reverse("board:publish", args=[DAY]) not in older.content.decode()
    assert planner.get(reverse("board:version", args=[DAY, 3])).status_code == 404


def test_hostile_text_stays_text(planner):
    make_pair(name=HOSTILE, city=HOSTILE)
    make_booking(f"{DAY}T08:00", passengers=9, name=HOSTILE)
    plan()
    response = planner.get(URL)
    assert HOSTILE in text(response)
    assert b"<img src=x" not in response.content


def test_queries_do_not_grow_with_the_day(planner):
    make_pair()
    make_booking(f"{DAY}T08:00", passengers=9)
    plan()
    few = queries(planner, URL)
    for hour in range(9, 15):
        make_pair(hour=hour)
        make_booking(f"{DAY}T08:00", passengers=9)
    plan()
    assert queries(planner, URL) == few
