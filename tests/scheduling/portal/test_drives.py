from datetime import timedelta

import pytest
from django.urls import reverse

from bookings.models import Booking, Flight
from tests.factories import ZONE, local, make_booking, make_carrier
from tests.pages import DAY, HOSTILE, client_for, make_pair, plan, queries, text

URL = f"/portal/{DAY}/"
GRONINGEN = (53.22, 6.57)


@pytest.fixture
def carrier(db):
    return client_for("carrier", make_carrier())


def test_shows_what_a_driver_needs(carrier):
    booking = make_booking(
        f"{DAY}T08:00",
        name="Anna Eerst",
        phone="+31600000001",
        address="Voorbeeldstraat 1",
        postcode="3511 AA",
        city="Utrecht",
        notes="Child seat",
    )
    booking.flight = Flight.objects.create(
        number="XX123", airport=booking.airport, direction="to", scheduled=local(f"{DAY}T10:15")
    )
    booking.save()
    drive = plan(publish=True).drives.get()

    page = text(carrier.get(URL))

    for part in [
        f"Leave the depot at {drive.leaves_depot.astimezone(ZONE):%H:%M}",
        f"1 drive · {drive.km:.0f} km · €{drive.cost:.2f}",
        f"{drive.stops.first().time.astimezone(ZONE):%H:%M} 1 Pick-up · Utrecht Anna Eerst",
        f"{booking.reference} Voorbeeldstraat 1, 3511 AA Utrecht 2 passengers · 8 LU",
        "Flight XX123 leaves 10:15 Child seat Call +31600000001",
        f"08:00 2 Drop-off · {booking.airport.name}",
    ]:
        assert part in page


def test_never_a_draft_or_a_superseded_version(carrier):
    make_pair()
    plan()
    response = carrier.get(URL)
    assert "Not published yet" in text(response)
    assert b"Anna" not in response.content
    assert not any(glance.totals.number for glance in response.context["strip"])

    plan(publish=True)
    make_booking(f"{DAY}T15:00", name="Later Geboekt")
    plan()
    assert b"Later Geboekt" not in carrier.get(URL).content
    plan(publish=True)
    assert len(carrier.get(URL).context["drives"]) == 2


def test_never_another_firms_drives(carrier):
    other = client_for("carrier", make_carrier("Taxi Noord", at=GRONINGEN))
    make_pair()
    make_booking(f"{DAY}T20:00", at=GRONINGEN, name="Noor Derling")
    plan(publish=True)
    ours, theirs = carrier.get(URL).content, other.get(URL).content
    assert (b"Anna" in ours, b"Derling" in ours, b"Taxi Noord" in ours) == (True, False, False)
    assert (b"Anna" in theirs, b"Derling" in theirs) == (False, True)
    idle = client_for("carrier", make_carrier("Taxi Nieuw"))
    assert "No drives for you on this day" in text(idle.get(URL))


def test_login_without_a_firm(db):
    response = client_for("carrier").get(URL)
    assert response.status_code == 403
    assert "not linked to a carrier" in text(response)


def test_marks_changed_and_cancelled_bookings(carrier):
    first, second = make_pair()
    plan(publish=True)
    assert "since publishing" not in text(carrier.get(URL))
    Booking.objects.filter(pk=first.pk).update(status="cancelled")
    Booking.objects.filter(pk=second.pk).update(airport_time=local("2031-04-01T08:00"))
    page = text(carrier.get(URL))
    assert f"{first.reference} Cancelled Cancelled since publishing. Do not pick up." in page
    assert "Anna" not in carrier.get(URL).text
    assert f"Bram Daarna Changed {second.reference} Changed since publishing." in page


def test_a_cancelled_customers_home_is_gone_from_pages_and_maps(carrier):
    first, second = make_pair()
    plan(publish=True)

    def traces(booking):
        pages = carrier.get(URL).text + carrier.get(f"/portal/week/{DAY}/").text
        return [part in pages for part in (booking.city, f"[{booking.lat}, {booking.lon}]")]

    assert traces(first) == [True, True]
    Booking.objects.filter(pk=first.pk).update(status="cancelled")
    assert (traces(first), traces(second)) == ([False, False], [True, True])
    [drawn] = carrier.get(URL).context["map_data"].values()
    assert ([stop["number"] for stop in drawn["stops"]], len(drawn["shapes"])) == ([2, 3], 3)
    assert f"{first.lat:.4f}" not in text(carrier.get(URL))
    Booking.objects.update(status="cancelled")
    assert "All bookings cancelled" in text(carrier.get(URL))


def test_a_drive_that_leaves_the_evening_before_shows_on_both_days(carrier):
    make_booking(f"{DAY}T00:10")
    leaves = plan(publish=True).drives.get().leaves_depot.astimezone(ZONE)
    assert f"Leave the depot at Tue 11 Mar {leaves:%H:%M}" in text(carrier.get(URL))
    evening = carrier.get(reverse("portal:day", args=[DAY - timedelta(days=1)]))
    assert f"Leave the depot at {leaves:%H:%M}" in text(evening)
    assert evening.context["firm_day"].totals.pay == 0
    assert "0 drives · 0 km · €0.00 · plus 1 crossing midnight" in text(evening)
    assert "Tue 11 0+1 drives" in text(evening)
    assert text(evening).count("After the +: drives that cross midnight") == 1


def test_shows_which_days_have_drives(carrier):
    make_pair()
    plan(publish=True)
    response = carrier.get(reverse("portal:day", args=[DAY - timedelta(days=2)]))
    assert [glance.totals.number for glance in response.context["strip"]] == [0, 0, 0, 1, 0, 0, 0]
    assert "Next drives: Wed 12 Mar 2031" in text(response)


def test_hostile_text_stays_text(carrier):
    make_pair(name=HOSTILE, city=HOSTILE, address=HOSTILE, notes=HOSTILE, phone='"><img src=x>')
    plan(publish=True)
    response = carrier.get(URL)
    assert HOSTILE in text(response)
    assert b"<img src=x" not in response.content


def test_queries_do_not_grow_with_the_day(carrier):
    make_pair()
    plan(publish=True)
    # A second version, which is compared with the first.
    make_pair(hour=9)
    plan(publish=True)
    few = queries(carrier, URL)
    for hour in range(10, 15):
        make_pair(hour=hour)
    plan(publish=True)
    assert queries(carrier, URL) == few
