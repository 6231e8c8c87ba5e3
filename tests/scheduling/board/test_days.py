from datetime import timedelta

import pytest
from django.urls import reverse

from scheduling.plans.models import Run
from tests.factories import make_booking, make_carrier
from tests.pages import DAY, client_for, make_pair, plan, queries, text

pytestmark = pytest.mark.django_db
URL = f"/days/?date={DAY}"


def test_each_state():
    make_carrier()
    days = [DAY + timedelta(days=n) for n in range(8)]
    for day in days[1:]:
        make_pair(day)
    Run.objects.create(day=days[2], trigger="planner")
    Run.objects.create(day=days[3], trigger="planner", status="failed")
    draft = plan(days[4])
    for day in days[5:]:
        plan(day, publish=True)
    make_booking(f"{days[6]}T15:00")
    plan(days[6])
    make_booking(f"{days[7]}T15:00")

    page = text(client_for("planner").get(URL))

    for row in [
        "Wed 12 Mar 2031 No bookings Thu",
        "Thu 13 Mar 2031 Not planned 2",
        "Fri 14 Mar 2031 Queued 2",
        "Sat 15 Mar 2031 Run failed 2",
        f"Sun 16 Mar 2031 Draft 2 1 €{draft.cost:.2f} {draft.saved_km:.0f} km",
        "Mon 17 Mar 2031 Published 2 1",
        "Tue 18 Mar 2031 Published Newer draft 3 2",
        "Wed 19 Mar 2031 Published Bookings changed 3 1",
    ]:
        assert row in page


def test_counts_active_bookings_on_the_brokers_days():
    make_booking(f"{DAY}T00:30")
    make_booking(f"{DAY}T23:59")
    make_booking(f"{DAY}T12:00", status="cancelled")
    states = client_for("planner").get(URL).context["states"]
    assert [state.bookings for state in states[:2]] == [2, 0]


def test_bookings_far_ahead_are_one_click_away():
    make_booking("2098-06-20T08:00")
    make_booking("2098-06-03T08:00")
    response = client_for("planner").get(reverse("board:days"))
    assert "June 2098 2" in text(response)
    assert 'href="?date=2098-06-03"' in response.content.decode()


def test_says_what_an_empty_system_lacks():
    page = text(client_for("admin").get(URL))
    assert "No active carrier has vehicles" in page
    assert "Import bookings" in page


def test_queries_do_not_grow_with_the_day():
    make_carrier()
    make_pair()
    plan()
    client = client_for("planner")
    few = queries(client, URL)
    for hour in range(9, 15):
        make_pair(hour=hour)
    plan()
    assert queries(client, URL) == few
