from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from bookings.models import Airport, Booking, Flight
from bookings.orders import party_of
from bookings.saving import save_orders
from carriers.drivers.models import Assignment, Driver, Vehicle
from scheduling.desk.lookup import arrivals, finding
from scheduling.plans.standing import standings
from scheduling.telling.confirming import confirm
from scheduling.telling.links import link_to
from scheduling.trips.models import TripEvent
from tests.factories import MAARSSEN, local, make_booking, make_carrier, make_order
from tests.pages import DAY, HOSTILE, client_for, make_pair, plan, queries, text

MINUTE = timedelta(minutes=1)


@pytest.fixture
def desk(db, time_machine):
    time_machine.move_to(local(f"{DAY} 01:00"))
    make_carrier()
    return client_for("service")


def key_of(booking):
    drive = standings([booking])[0].placement.pickup.drive
    return {"carrier": drive.carrier, "day": DAY, "number": drive.number}


def flight(number, time, **fields):
    airport = Airport.objects.get(code="AMS")
    return Flight.objects.create(
        number=number, airport=airport, direction="back", scheduled=local(time), **fields
    )


def test_a_search_finds_every_day_with_upcoming_trips_first(desk, monkeypatch):
    same = {"name": "Zoë d’Voorbeeld", "phone": "+31612345678", "untimed_flight": "HV77"}
    for name, days in [("LATER", 30), ("OLD", -400), ("SOON", 1), ("PAST", -2), ("NOW", 0)]:
        make_booking(f"{DAY + timedelta(days)} 00:30", reference=f"R-{name}", **same)
    make_booking(f"{DAY} 09:00", reference="OTHER", name=HOSTILE, phone="+32470123456")
    url = reverse("desk:lookup")

    def found(words):
        context = desk.get(url, {"q": words}).context
        return [
            row.booking.reference for when in ("upcoming", "past") for row in context[when].rows
        ]

    for words in [
        *("zoe D'VOORBEELD", "ZOË", "hv 0077", "HV77", "r-", "06 1234 5678", "06-12345678"),
        *(
            "+31 6 12345678",
            "+31 (0)6 1234 5678",
            "0031 06 12345678",
            "\u202a06\u201112345678\u202c",
        ),
    ]:
        assert found(words) == ["R-NOW", "R-SOON", "R-LATER", "R-PAST", "R-OLD"], words
    assert found("0470/12.34.56") == found(HOSTILE) == ["OTHER"]
    assert found("%_") == found("06 8765 4321") == []
    assert "<img src=x" not in desk.get(url, {"q": HOSTILE}).text
    for bad in ("x", "x" * 101, "a\0b", "\u202a\u202c"):
        assert "The search was not used" in text(desk.get(url, {"q": bad}))
    assert queries(desk, f"{url}?q=zoe") == queries(desk, f"{url}?q=other")

    monkeypatch.setattr(finding, "MOST_UPCOMING", 2)
    assert found("zoe") == ["R-NOW", "R-SOON", "R-PAST", "R-OLD"]
    assert text(desk.get(url, {"q": "zoe"})).count("There are more") == 1


def test_a_bookings_page_says_what_to_tell_and_all_that_has_happened(desk, time_machine):
    order = make_order("A", flight_time=local(f"{DAY} 10:00"))
    booking = save_orders([order], desk.user, source="form").new[0].lead
    make_booking(f"{DAY} 08:00", at=MAARSSEN, name="Bram Daarna")
    url = reverse("desk:booking", args=[booking.pk])
    plan()
    page = text(desk.get(url))
    assert "This is the time given at booking" in page
    assert "Taxi Voorbeeld" not in page
    assert link_to(booking) in page

    time_machine.shift(MINUTE)
    client_for("planner").post(f"/days/{DAY}/publish/", {"plan": booking.placements.get().plan_id})
    (standing,) = standings([booking])
    page = text(desk.get(url))
    assert "min earlier than told" in page
    assert "Not confirmed Carrier Taxi Voorbeeld" in page

    time_machine.shift(MINUTE)
    told = reverse("desk:booking_told", args=[booking.pk])
    assert "than told" not in text(
        desk.post(told, {"placement": standing.placement.pk}, follow=True)
    )
    time_machine.shift(MINUTE)
    assert confirm(booking, standing.pickup)
    for kind, about in [("on_my_way", None), ("picked_up", booking)]:
        time_machine.shift(MINUTE)
        TripEvent.objects.create(**key_of(booking), kind=kind, booking=about)
    other = Booking.objects.get(name="Bram Daarna")
    TripEvent.objects.create(**key_of(other), kind="no_show", booking=other)
    assert "Customer Confirmed" in text(desk.get(url))

    time_machine.shift(MINUTE)
    booking.refresh_from_db()
    save_orders([party_of(booking).order().updated(passengers=3)], None, source="api")
    response = desk.get(url)
    assert "no longer holds" in text(response)
    assert "Passengers: 2 → 3" in text(response)
    assert [entry.title for entry in response.context["timeline"]] == [
        "Changed through the API",
        "Picked up",
        "Taxi on its way",
        "Pick-up confirmed",
        "Customer told at the service desk",
        "Pick-up published",
        "Booked on the form",
    ]
    assert url in desk.get(reverse("bookings:detail", args=[booking.pk])).text


@pytest.mark.both_databases
def test_arrivals_by_flight_from_now_on(desk, time_machine):
    eve, back = DAY - timedelta(1), {"direction": "back"}
    anna, bram = make_pair(hour=12, phone="+31612345678", **back)
    anna.flight = flight("KL1", f"{DAY} 09:00", expected=local(f"{DAY} 11:00"))
    bram.flight = flight("KL2", f"{DAY} 10:50")
    Booking.objects.bulk_update([anna, bram], ["flight"])
    make_booking(f"{DAY} 00:30", flight=flight("KL3", f"{eve} 23:30"), **back)
    off = flight("KL4", f"{DAY} 15:00", cancelled=True)
    make_booking(f"{DAY} 16:00", flight=off, status="cancelled", **back)
    make_booking(f"{DAY} 20:00", untimed_flight="KL5", **back)
    make_booking(f"{DAY} 12:00", name="Vertrekker")
    make_booking(f"{DAY} 18:00", name="Elders", airport="EIN", **back)
    plan(publish=True)
    make_booking(f"{DAY} 08:00", untimed_flight="KL6", name="Zonder Taxi", **back)
    key = key_of(anna)
    Assignment.objects.create(
        **key,
        driver=Driver.objects.create(carrier=key["carrier"], name="Karel"),
        vehicle=Vehicle.objects.create(
            carrier=key["carrier"],
            plate="TEST-99",
            vehicle_type=anna.placements.get().pickup.drive.vehicle_type,
        ),
    )
    time_machine.move_to(local(f"{DAY} 11:30"))
    TripEvent.objects.create(**key, kind="on_my_way", at=timezone.now())
    url = desk.get(reverse("desk:arrivals"))["Location"]
    assert url.endswith("?airport=AMS")

    def flights(**query):
        response = desk.get(url, {"airport": "AMS", **query})
        return [landing.number for landing in response.context["landings"]]

    # Whoever has no taxi stays on the list for longer.
    assert flights() == ["KL6", "KL2", "KL1", "KL4", "KL5"]
    assert flights(show="all") == ["KL3", *flights()]
    assert flights(date=eve) == ["KL3"]
    page = text(desk.get(url))
    assert "1 earlier flight left out" in page
    assert "KL1 expected 11:00 scheduled 09:00 Delayed 120 min Anna Eerst +31612345678" in page
    assert f"12:00 ready 12:00 Drive {key['number']} · Taxi Voorbeeld" in page
    assert "On its way since 11:30" in page
    assert "Karel · TEST-99 Bram Daarna (2) · KL2" in page
    assert "KL4 scheduled 15:00 Flight cancelled" in page
    assert "Vertrekker" not in page
    assert "Elders" not in page
    assert "Elders" in text(desk.get(url, {"airport": "ein"}, follow=True))
    assert "No airport has the code “XXX”" in text(desk.get(url, {"airport": "xxx"}, follow=True))
    assert queries(desk, url) <= queries(desk, url.replace("AMS", "EIN")) + 2

    time_machine.move_to(local(f"{DAY} 13:30"))
    TripEvent.objects.create(**key, kind="picked_up", booking=bram, at=timezone.now())
    assert flights() == ["KL1", "KL4", "KL5"]
    assert "Picked up 13:30" in text(desk.get(f"{url}&show=all"))

    make_booking(f"{DAY} 23:45", untimed_flight="KL7", **back)
    time_machine.move_to(local(f"{DAY + timedelta(1)} 00:10"))
    assert flights() == ["KL7"]


def test_arrivals_come_in_pages_of_whole_flights_and_open_at_the_present(
    desk, time_machine, monkeypatch
):
    monkeypatch.setattr(arrivals, "PAGE", 2)
    for number, hour in enumerate([2, 3, 9, 14, 14, 15, 16]):
        landing = {"untimed_flight": f"KL{hour}", "name": f"Gast{number}"}
        make_booking(f"{DAY} {hour:02}:00", direction="back", **landing)
    time_machine.move_to(local(f"{DAY} 12:00"))

    def shown(**query):
        response = desk.get(reverse("desk:arrivals"), {"airport": "AMS", **query})
        return [number for number in range(7) if f"Gast{number}" in text(response)]

    # The one of 09:00 has no taxi, and may still be waiting.
    assert shown() == shown(show="all") == [2, 3, 4]
    assert shown(page=2) == shown(page=99) == shown(show="all", page=3) == [5, 6]
    assert shown(show="all", page=1) == shown(show="all", page="x") == [0, 1]
    assert shown(show="all", page="all") == list(range(7))
