from datetime import timedelta

import pytest
from django.urls import reverse

from bookings.models import Booking
from scheduling.plans.models import Stop
from tests.factories import local, make_booking, make_carrier
from tests.pages import DAY, HOSTILE, client_for, make_pair, plan, queries, text, text_when_loaded

URL = f"/desk/{DAY}/"


@pytest.fixture
def staff(db):
    make_carrier()
    return client_for("service")


def states(client, **query):
    return [(row.booking, row.state) for row in client.get(URL, query).context["rows"]]


def test_never_tells_from_a_draft(staff):
    first, second = make_pair()
    plan()
    assert states(staff) == [(first, "unpublished"), (second, "unpublished")]
    assert "Mark as told" not in text(staff.get(URL))


def test_a_long_day_opens_on_the_page_of_the_next_pickup(staff, monkeypatch, time_machine):
    monkeypatch.setattr("scheduling.desk.views.PAGE", 2)
    rows = [(make_booking(f"{DAY}T{hour:02}:00"), "unpublished") for hour in (5, 8, 15)]
    assert states(staff) == rows[:2]
    time_machine.move_to(local(f"{DAY}T12:00"))
    staff = client_for("service")
    assert (states(staff), states(staff, page=1)) == (rows[2:], rows[:2])


def test_a_long_day_does_not_open_past_someone_who_still_has_no_taxi(
    staff, monkeypatch, time_machine
):
    monkeypatch.setattr("scheduling.desk.views.PAGE", 1)
    make_booking(f"{DAY}T15:00")
    plan(publish=True)
    delayed = make_booking(f"{DAY}T12:30", "back", told_pickup=local(f"{DAY}T08:00"))
    time_machine.move_to(local(f"{DAY}T12:00"))
    assert [booking for booking, _state in states(client_for("service"))] == [delayed]


def test_differing_come_first_and_can_be_filtered(staff):
    early = make_booking(f"{DAY}T05:00")
    first, second = make_pair()
    plan(publish=True)
    assert states(staff) == [(first, "differs"), (early, "as_told"), (second, "as_told")]
    assert states(staff, show="differing") == [(first, "differs")]


@pytest.mark.parametrize(
    ("told", "planned", "shown"),
    [
        ("07:10:00", "07:10:59", "07:10 07:10 As told"),
        ("07:10:59", "07:11:00", "07:10 07:11 1 min later"),
        ("07:10:01", "07:03:59", "07:10 07:03 7 min earlier"),
    ],
)
def test_compares_whole_minutes_as_shown(staff, told, planned, shown):
    make_booking(f"{DAY}T08:00", told_pickup=local(f"{DAY}T{told}"))
    plan(publish=True)
    Stop.objects.filter(kind="pickup").update(time=local(f"{DAY}T{planned}"))
    assert shown in text(staff.get(URL))


def test_no_time_for_a_booking_that_the_plan_does_not_hold(staff):
    changed, cancelled = make_pair()
    unplanned = make_booking(f"{DAY}T12:00", passengers=9)
    plan(publish=True)
    added = make_booking(f"{DAY}T15:00")
    Booking.objects.filter(pk=changed.pk).update(lat=52.3)
    Booking.objects.filter(pk=cancelled.pk).update(status="cancelled")
    assert dict(states(staff)) == {
        changed: "changed",
        cancelled: "cancelled",
        unplanned: "unplanned",
        added: "unpublished",
    }
    assert "Mark as told" not in text(staff.get(URL))


def test_points_to_the_customers_of_the_day_after(staff):
    make_pair(DAY + timedelta(days=1))
    assert "still to be told" not in text_when_loaded(staff, URL)
    plan(DAY + timedelta(days=1), publish=True)
    assert "1 customer of Thursday 13 March is still to be told" in text_when_loaded(staff, URL)


def test_booking_held_by_the_plan_of_the_day_before(staff):
    eve = DAY - timedelta(days=1)
    make_booking(f"{eve}T23:45")
    back = make_booking(f"{DAY}T00:15", "back")
    assert plan(eve, publish=True).placements.filter(booking=back).exists()
    assert states(staff) == [(back, "as_told")]


@pytest.mark.parametrize("query", ["eerst anna", "ref-77", "06 1234 5678", "+31 (0)6-12345678"])
def test_search(staff, query):
    wanted = make_booking(
        f"{DAY}T08:00", name="Anna Eerst", reference="REF-77", phone="+31612345678"
    )
    make_booking(f"{DAY}T08:00", phone="+31600000000")
    assert [booking for booking, _ in states(staff, q=query)] == [wanted]


@pytest.mark.parametrize(
    ("name", "query"),
    [
        ("Chloé Proef", "Chloe"),
        ("Chloe Proef", "CHLOÉ"),
        ("Rene\u0301e Proef", "renee"),
        ("Özlem Y\u0131ld\u0131z", "ozlem yildiz"),
        ("Łukasz Søren", "lukasz soren"),
        ("Van \u2019t Model (jr.)", "'t (jr.)"),
    ],
)
def test_search_ignores_accents(staff, name, query):
    wanted = make_booking(f"{DAY}T08:00", name=name)
    make_booking(f"{DAY}T08:00", name="Chlara Proef")
    assert [booking for booking, _ in states(staff, q=query)] == [wanted]


def test_search_points_to_other_days(staff):
    booking = make_booking("2031-05-01T00:30", name="Anna Eerst")
    link = f"{reverse('desk:day', args=['2031-05-01'])}?q={booking.reference}"
    assert link in staff.get(URL, {"q": "anna"}).content.decode()


def test_odd_searches(staff):
    make_pair()
    for query in ["%", ".*", "[", "\\", "(?"]:
        assert states(staff, q=query) == []
    for query in ["\0", "x" * 101]:
        assert "The search was not used" in text(staff.get(URL, {"q": query}))


def test_hostile_text_stays_text(staff):
    make_pair(name=HOSTILE, city=HOSTILE, phone='"><img src=x>')
    plan(publish=True)
    response = staff.get(URL, {"q": HOSTILE})
    assert HOSTILE in text(response)
    assert b"<img src=x" not in response.content


def test_queries_do_not_grow_with_the_day(staff):
    make_pair()
    plan(publish=True)
    few = queries(staff, URL)
    for hour in range(9, 15):
        make_pair(hour=hour)
    plan(publish=True)
    assert queries(staff, URL) == few
