import pytest

from bookings.drafting import Drafter
from bookings.models import Booking, Flight
from tests.factories import local
from tests.scheduling.api.calls import refused

LATER = {"scheduled": "2028-03-14T12:40"}


def airport_times():
    times = Booking.objects.values_list("reference", "airport_time")
    return {name: f"{time.astimezone(local('2028-03-14').tzinfo):%H:%M}" for name, time in times}


def test_a_flight_lists_its_bookings(shop):
    number = shop.book("A", passengers=12)["flight_id"]
    shop.book("B")
    shop.book("C", flight="HV5", flight_time="2028-03-15T00:10", airport="RTM")
    assert [row["reference"] for row in shop.get(f"flights/{number}/")["bookings"]] == ["A", "B"]
    for query in ("number=hv5", "day=2028-03-15", "airport=RTM", "scheduled_from=2028-03-14T10:00"):
        assert shop.all(f"flights/?{query}", "number") == ["HV5"]


def test_a_new_time_moves_all_its_bookings_and_no_others(shop):
    url = f"flights/{shop.book('A', passengers=12)['flight_id']}/"
    shop.book("FAR", intercontinental=True)
    shop.book("GIVEN", airport_time="2028-03-14T06:00")
    shop.book("OFF")
    shop.ok("DELETE", "bookings/OFF/")
    shop.book("OTHER", flight="HV5")
    moved = shop.ok("PATCH", url, LATER)
    assert moved == shop.ok("PATCH", url, LATER) == shop.get(url)
    assert moved["scheduled"] == "2028-03-14T12:40:00+01:00"
    same = dict.fromkeys(("A", "A~2", "OFF"), "10:30")
    assert airport_times() == same | {"GIVEN": "09:00", "FAR": "09:30", "OTHER": "07:30"}
    _added, change = shop.get("booking-history/A/")["results"]
    assert (change["token"], set(change["changes"])) == (
        "Web shop",
        {"flight_time", "airport_time"},
    )
    assert shop.get("bookings/OFF/")["status"] == "cancelled"


@pytest.mark.parametrize(("number", "flights"), [("KL1001", 1), ("", 2)])
def test_only_a_flight_with_a_number_joins_its_twin(shop, number, flights):
    first = shop.book("A", flight=number)["flight_id"]
    second = shop.book("B", flight=number, flight_time=LATER["scheduled"])["flight_id"]
    assert shop.ok("PATCH", f"flights/{first}/", LATER)["id"] == (second if number else first)
    assert (airport_times(), Flight.objects.count()) == ({"A": "10:30", "B": "10:30"}, flights)


def test_a_booking_that_joins_meanwhile_moves_too(shop, monkeypatch):
    number, quote = shop.book("A")["flight_id"], Drafter.quote

    def book_first(self, drafts):
        monkeypatch.setattr(Drafter, "quote", quote)
        shop.book("LATE")
        quote(self, drafts)

    monkeypatch.setattr(Drafter, "quote", book_first)
    shop.ok("PATCH", f"flights/{number}/", LATER)
    assert airport_times() == {"A": "10:30", "LATE": "10:30"}


def test_a_bad_change_moves_nothing(shop):
    url = f"flights/{shop.book('A')['flight_id']}/"
    assert (
        "2000 to 2099"
        in refused(shop("PATCH", url, {"scheduled": "2150-01-01T10:00"}))["scheduled"]
    )
    assert "cannot be set" in refused(shop("PATCH", url, LATER | {"number": "X"}))["number"]
    assert airport_times() == {"A": "07:30"}
