from decimal import Decimal

import pytest
from django.urls import reverse

from bookings.luggage import Bags
from bookings.models import Booking, Promise
from bookings.pages.views import form
from bookings.promises import Terms
from tests.bookings.pages.filling import (
    ADD,
    OWN,
    PRESET,
    RETURN,
    USUAL,
    Controls,
    agree,
    book,
    errors,
    send,
    stored,
    url,
)
from tests.factories import local
from tests.pages import HOSTILE, text


def quote(client, **typed):
    values = PRESET | USUAL | typed
    return text(client.post(reverse("bookings:quote"), values))


def test_outward_and_return(staff):
    page = book(staff, **RETURN, language="en", notes="Ring twice", intercontinental="on")
    out, back = Booking.objects.all()
    assert (out.direction, out.airport_time) == ("to", local("2028-03-14 06:30"))
    assert (back.direction, back.airport_time) == ("back", local("2028-03-22 00:30"))
    assert (out.flight.number, back.flight.number, back.intercontinental) == ("KL1001", "", False)
    assert back.outward == out
    for booking in (out, back):
        assert (booking.phone, booking.postcode) == ("+31612345678", "3511 AB")
        assert (booking.bags, booking.luggage) == (Bags(large=1, small=2), 8)
        assert (booking.language, booking.notes) == ("en", "Ring twice")
        assert booking.airport.code == "AMS"
    assert page.redirect_chain == [(url("detail", out), 302)]
    assert "Pick-up Wednesday 22 March 2028, 00:30" in text(page)


def test_the_panel_shows_what_is_then_stored(staff):
    shown = quote(staff, **RETURN)
    assert not Booking.objects.exists()
    book(staff, **RETURN)
    out, back = Booking.objects.all()
    told = out.told_pickup.astimezone(local("2028-03-14").tzinfo)
    assert told.second
    for words in (
        f"Solo pick-up {told:%H:%M} Tuesday 14 March 2028",
        "Airport time Tue 14 Mar 07:30",
        "Flight leaves Tuesday 14 March 2028, 09:40",
        "Flight lands Tuesday 21 March 2028, 23:20",
        f"Discount €{out.discount}",
        "× 1.96 early booking + €1.00 for Back",
        "Centre of the postcode",
        "May share the taxi.",
        "8 LU in all",
    ):
        assert words in shown
    assert back.discount - out.discount == Decimal(1)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"day": "", "passengers": ""}, "Centre of the postcode"),
        ({"day": "", "postcode": "", "city": "Nergenshuizen"}, "This town is not known"),
        ({"city": "Groningen"}, "far from Groningen"),
        ({"flight_time": ""}, "Tuesday 14 March 2028"),
        ({"flight_time": "97"}, "Flight time: Write a time"),
        ({"phone": "06 12", "name": ""}, "Airport time Tue 14 Mar 07:30"),
        ({"passengers": "11"}, "split into 2 linked bookings. 6 passengers · 4 LU (1 large)"),
        ({"large": "8", "small": ""}, "No discount: the luggage fills the largest vehicle"),
        ({"passengers": "1", "large": "9"}, "fits no vehicle"),
        ({"promise": "comfort"}, "Only a shared Economic booking has a discount"),
        (OWN, "Waits at most 25 minutes"),
        ({"day": "9-1"}, "in the past"),
    ],
)
def test_the_panel(staff, typed, words):
    assert words in quote(staff, **typed)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"return-flight_time": ""}, "return-flight_time"),
        ({"return-day": "13-3"}, "return-day"),
        ({"return-day": "29-10", "return-flight_time": "230"}, "return-flight_time"),
        ({"reference": "A", "return-reference": "A"}, "return-reference"),
        ({"reference": "A~2"}, "reference"),
        ({"airport_time": "1000"}, "airport_time"),
        ({"airport_day": "13-3"}, "airport_time"),
        ({"phone": "12"}, "phone"),
        ({"email": "anna@"}, "email"),
        ({"name": "x" * 201}, "name"),
        ({"city": "a\0"}, "city"),
        ({"postcode": "", "city": ""}, "postcode"),
        ({"coordinates": "5.1, 52.1"}, "coordinates"),
        ({"passengers": "0"}, "passengers"),
        ({"large": "2000", "special": "2000"}, "large"),
        (OWN | {"min_extra_minutes": "99"}, "own"),
        (OWN | {"max_wait_minutes": "9" * 30}, "own"),
    ],
)
def test_a_fault_is_at_its_field_and_neither_trip_is_saved(staff, typed, field):
    page = book(staff, **RETURN | typed)
    assert list(errors(page)) == [field]
    assert not Booking.objects.exists()
    assert Controls(page).values.items() >= (USUAL | RETURN | typed).items()


def test_airport_time_alone_keeps_the_flight_number(staff):
    book(staff, flight_time="", airport_time="7.10")
    booking = Booking.objects.get()
    assert (booking.airport_time, booking.untimed_flight) == (local("2028-03-14 07:10"), "KL1001")


def test_what_is_not_ticked_does_not_count(staff):
    book(staff, **RETURN | {"with_return": ""}, max_wait_minutes="long")
    assert not Booking.objects.get().promise.own


def test_own_promise(staff):
    send(staff, staff.get(ADD), **USUAL, own="on", max_wait_minutes="25")
    usual = Terms.of(Promise.objects.get(name="economic", current=True))
    assert vars(Terms.of(Booking.objects.get().promise)) == vars(usual) | {"max_wait_minutes": 25}


def test_the_past_is_questioned_and_a_yes_holds_for_that_time_only(staff):
    page = book(staff, day="9-1")
    assert "in the past: Sunday 9 January 2028" in text(page)
    page = agree(staff, page, day="8-1")
    assert not Booking.objects.exists()
    agree(staff, page)
    assert Booking.objects.get().airport_time == local("2028-01-08 07:30")


def test_a_postcode_far_from_its_town_is_questioned_and_then_flagged(staff):
    page = book(staff, **RETURN, city="Groningen")
    assert not Booking.objects.exists()
    assert len(page.context["asked"]) == 1
    assert "Check the place. The postcode is in Utrecht" in text(agree(staff, page))


def test_the_same_customer_at_the_same_time_is_questioned(staff):
    book(staff)
    assert "already has a booking at this time" in text(book(staff))
    assert Booking.objects.count() == 1


@pytest.mark.parametrize("reference", ["", "OWN-1"])
def test_sending_twice_books_once(staff, reference):
    page = staff.get(ADD)
    for _ in range(2):
        answer = send(staff, page, **USUAL, **RETURN, reference=reference)
    assert Booking.objects.count() == 2
    assert "booked already" in text(answer)


@pytest.mark.parametrize("step", ["questions", "save"])
def test_two_sendings_at_the_same_moment_book_once(staff, monkeypatch, step):
    page, go_on = staff.get(ADD), getattr(form, step)

    def after_the_other(*args, **kwargs):
        monkeypatch.undo()
        send(staff, page, **USUAL)
        return go_on(*args, **kwargs)

    monkeypatch.setattr(form, step, after_the_other)
    assert "booked already" in text(send(staff, page, **USUAL))
    assert Booking.objects.count() == 1


def test_a_form_that_is_used_again_overwrites_nothing(staff):
    page = staff.get(ADD)
    send(staff, page, **USUAL, **RETURN)
    again = send(staff, page, **USUAL | {"name": "Bram"}, **RETURN)
    assert "This form was saved before" in text(again)
    send(staff, again)
    assert sorted(b.name for b in Booking.objects.all()) == ["Anna Voorbeeld"] * 2 + ["Bram"] * 2


def test_a_reference_that_exists_is_refused(staff):
    stored("R1")
    assert "Another booking has this" in errors(book(staff, reference=" R1 "))["reference"]
    assert Booking.objects.get().name == "Voorbeeld"


def test_save_and_next(staff):
    page = book(staff, next="", name=HOSTILE)
    booking = Booking.objects.get()
    assert page.redirect_chain == [(ADD, 302)]
    assert f"Booked {booking.reference} for {HOSTILE}" in text(page)
    assert b"<img src=x" not in page.content
    assert booking.reference not in Controls(page).values.values()


@pytest.mark.parametrize(
    ("typed", "precision"), [({}, "pinned"), ({"postcode": "3512"}, "postcode")]
)
def test_a_return_booked_later_keeps_the_pin_of_its_address(staff, typed, precision):
    out = stored(lat=52.1, lon=5.1, pinned=True)
    send(staff, staff.get(url("add_return", out)), day="21-3", flight_time="1200", **typed)
    back = out.returns.get()
    assert (back.direction, back.luggage, back.precision) == ("back", 8, precision)
    assert (back.lat == 52.1) == (precision == "pinned")
