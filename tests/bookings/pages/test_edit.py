from decimal import Decimal

import pytest

from bookings.luggage import Bags
from bookings.models import AirportTimeRules, Booking, DiscountRules
from bookings.promises import PRESETS, Terms, revise_promise
from tests.bookings.pages.filling import Controls, agree, errors, send, stored, url
from tests.factories import local
from tests.pages import text
from tinkerplan.accounts.models import AuditEntry


def edit(client, booking, **typed):
    page = send(client, client.get(url("edit", booking)), **typed)
    booking.refresh_from_db()
    return page


@pytest.mark.parametrize(
    "fields",
    [
        {"luggage": 7, "name": "", "notes": "Two\n\nlines  & <b>"},
        {"luggage": 0, "direction": "back", "promise": "comfort", "language": "en"},
        {"lat": 51.78912345678, "lon": 6.1, "postcode": "47533", "city": "Kleve"},
        {"lat": 52.1, "lon": 5.1, "postcode": "", "city": ""},
        {"lat": 52.1, "lon": 5.1, "pinned": True, "phone": "0470123456"},
        {"flight_time": None, "airport_time": local("2028-03-14 07:12:34")},
        {"flight_time": local("2028-03-14 09:40:10"), "airport_time": local("2028-03-12 19:00:59")},
        {"flight_time": local("2028-10-29T02:30+01:00"), "intercontinental": True},
        {"flight_time": local("2028-10-29T02:30+02:00"), "flight": ""},
        {"flight_time": local("2020-01-01 09:00"), "status": "cancelled"},
        {"passengers": 19, "bags": Bags(5, 4, 3, 2), "own_terms": Terms(True, None, 0, 9, 7, True)},
        {"own_terms": Terms(False, 1 / 3, 0, 0, 0), "city": "Groningen"},
    ],
)
def test_what_is_not_touched_does_not_change(staff, fields):
    booking = stored(**fields)
    revise_promise("economic", PRESETS["flexible"], None)
    AirportTimeRules.objects.update(to_minutes=200, back_minutes=5)
    DiscountRules.objects.update(early_most=Decimal(1))
    before = list(Booking.objects.values())

    untouched = Controls(staff.get(url("edit", booking))).values
    assert staff.post(url("edit", booking), untouched).status_code == 302
    assert list(Booking.objects.values()) == before

    staff.post(url("edit", booking), untouched | {"email": "anna@example.org"})
    assert list(AuditEntry.objects.latest("pk").detail["changes"]) == ["email"]
    assert [row.discount for row in Booking.objects.all()] == [row["discount"] for row in before]


def test_a_new_flight_moves_the_airport_time_but_not_the_told_time(staff):
    booking = stored()
    told, page = booking.told_pickup, staff.get(url("edit", booking))
    assert "does not move by itself" in text(page)
    page = text(edit(staff, booking, flight_time="1240"))
    assert (booking.airport_time, booking.told_pickup) == (local("2028-03-14 10:30"), told)
    assert "this time has not moved with it" in page
    assert f"Changed on the form · {staff.user.username} · Mon 10 Jan 2028 12:00" in page
    assert "Airport time Tuesday 14 March 2028, 07:30 → Tuesday 14 March 2028, 10:30" in page


def test_an_airport_time_that_stays_while_the_flight_moves_is_questioned(staff):
    booking = stored(airport_time=local("2028-03-14 07:00"))
    page = edit(staff, booking, flight_time="740")
    assert "the airport time stays Tuesday 14 March 2028, 07:00" in text(page)
    assert booking.revision == 1
    agree(staff, page)
    assert Booking.objects.get().flight.scheduled == local("2028-03-14 07:40")


def test_moving_a_trip_past_its_return_is_questioned(staff):
    out = stored()
    back = stored("R2", direction="back", flight_time=local("2028-03-20 10:00"), outward="R1")
    assert "not before its return, R2" in text(edit(staff, out, day="21-3"))
    assert "not after its outward trip, R1" in text(edit(staff, back, day="13-3"))


def test_a_return_that_keeps_the_old_details_is_pointed_out(staff):
    out, reminder = stored(), "R2, still has the old details"
    back = stored("R2", direction="back", flight_time=local("2028-03-20 10:00"), outward="R1")
    assert reminder in text(edit(staff, out, phone="0612345678")).replace(" ,", ",")
    assert "old details" not in text(edit(staff, back, phone="06-12345678", notes="Gate 3"))


def test_luggage_by_kind_never_quietly_replaces_a_total(staff):
    booking = stored(luggage=8)
    assert list(errors(edit(staff, booking, special="1"))) == ["luggage"]
    page = edit(staff, booking, special="1", large="2", luggage="")
    assert (booking.luggage, booking.bags) == (12, Bags(large=2, special=1))
    assert "Luggage by kind none → 2 large, 1 special" in text(page)
    edit(staff, booking, special="", large="")
    assert booking.luggage == 0


def test_a_party_that_grows_is_split_and_its_new_discount_is_named(staff):
    page = text(edit(staff, stored(), passengers="9"))
    assert [b.passengers for b in Booking.objects.all()] == [5, 4]
    assert "Split over 2 vehicles" in page
    assert "The discount is now" in page


def test_a_new_address_drops_the_old_coordinates(staff):
    booking = stored(lat=52.1, lon=5.1)
    edit(staff, booking, postcode="9711 AA", city="Groningen")
    assert (booking.precision, round(booking.lat)) == ("postcode", 53)


def test_service_staff_give_coordinates_only_with_a_new_address(staff, planner):
    booking = stored()
    assert list(errors(edit(staff, booking, coordinates="52.1, 5.1"))) == ["coordinates"]
    edit(staff, booking, coordinates="51.79, 6.14", postcode="47533", city="Kleve")
    assert booking.lat == 51.79
    edit(planner, booking, coordinates="51.78, 6.14")
    assert booking.lat == 51.78


def test_a_stale_edit_is_refused_and_loses_the_work_of_neither(staff, planner):
    booking = stored()
    edit(planner, booking, name="Seen")
    mine = staff.get(url("edit", booking))
    edit(planner, booking, flight_time="1240", intercontinental="on", notes="Theirs")

    refused = send(staff, mine, passengers="3", notes="Mine")

    assert Booking.objects.get().passengers == 2
    assert "this booking has changed since you opened it" in text(refused)
    assert "Notes for the driver none → Theirs" in text(refused)
    assert "→ Seen" not in text(refused)
    send(staff, refused)
    booking.refresh_from_db()
    assert (booking.passengers, booking.notes) == (3, "Mine")
    assert booking.airport_time == local("2028-03-14 09:30")


def test_a_stale_edit_does_not_undo_a_cancellation(staff):
    booking = stored()
    mine = staff.get(url("edit", booking))
    staff.post(url("cancel", booking))
    refused = send(staff, mine, passengers="3")
    assert "Status Active → Cancelled" in text(refused)
    send(staff, refused)
    assert Booking.objects.values_list("status", "passengers").get() == ("cancelled", 3)


def test_sending_an_edit_twice_is_no_conflict(staff):
    page = staff.get(url("edit", stored()))
    send(staff, page, flight_time="1240")
    assert "There was nothing to change" in text(send(staff, page, flight_time="1240"))


def test_the_panel_says_that_a_discount_is_kept(staff):
    booking = stored()
    DiscountRules.objects.update(early_most=Decimal(1))
    values = Controls(staff.get(url("edit", booking))).values
    shown = text(staff.post(url("quote_change", booking), values))
    assert f"Discount €{booking.discount} The discount stays as it was given" in shown
