from datetime import timedelta

import pytest

from bookings.models import AirportTimeRules, Booking, Flight, Promise
from scheduling.plans.solo import solo_trips
from tests.bookings.importing.files import ROW, read, read_file, store
from tests.factories import local, make_user
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.broker.clock import today

pytestmark = pytest.mark.django_db


def load(*rows, user=None, **options):
    return store(read(*rows, **options), user)[:3]


def test_a_new_booking_is_told_its_solo_pickup():
    assert load({}) == (1, 0, 0)
    booking = Booking.objects.get()
    assert booking.airport_time == local("2048-05-14 07:30")
    assert booking.told_pickup == solo_trips([booking])[0].pickup
    assert 30 < (booking.airport_time - booking.told_pickup) / timedelta(minutes=1) < 70


def test_a_party_too_big_for_any_vehicle_is_split_once():
    for counts in (1, 0, 0), (0, 0, 1):
        assert load({"passengers": "12", "luggage": "60"}) == counts
    parts = Booking.objects.values_list("reference", "passengers")
    assert list(parts) == [("A-1", 6), ("A-1~2", 6)]


def test_importing_again_duplicates_nothing():
    rows = {}, {"flight": "xx 101"}, {"flight": ""}, {"flight": ""}
    assert load(*rows) == (4, 0, 0)
    assert load(*rows) == (0, 0, 4)
    assert (Booking.objects.count(), Flight.objects.count()) == (4, 3)
    assert AuditEntry.objects.count() == 4


def test_an_update_keeps_what_the_customer_was_told_and_is_logged():
    load({}, {})
    before, user = Booking.objects.get(reference="A-1"), make_user("service")
    assert load({"flight_time": "2048-05-14 12:00", "name": "New"}, {}, user=user) == (0, 1, 1)
    after = Booking.objects.get(pk=before.pk)
    assert (after.name, after.airport_time) == ("New", local("2048-05-14 10:00"))
    assert (after.told_pickup, after.booked_at) == (before.told_pickup, before.booked_at)
    assert Booking.objects.get(reference="A-2").flight.scheduled == local("2048-05-14 09:40")
    entry = AuditEntry.objects.get(action="changed")
    assert (entry.user, entry.subject_id) == (user, before.pk)
    assert entry.detail["source"] == "import"
    assert set(entry.detail["changes"]) == {"name", "flight_time", "airport_time"}


def test_a_flight_that_nobody_is_on_goes():
    load({})
    load({"flight": "XX202"})
    assert [flight.number for flight in Flight.objects.all()] == ["XX202"]


def test_a_promise_made_stays_while_the_class_does():
    load({}, {})
    old = Promise.objects.get(name="economic")
    Promise.objects.filter(pk=old.pk).update(current=False)
    new = Promise.objects.create(name="economic")
    load({"luggage": "4"}, {"class": "Comfort"}, {})
    promises = [booking.promise for booking in Booking.objects.order_by("reference")]
    assert promises == [old, Promise.objects.get(name="comfort"), new]


def test_new_margins_move_only_bookings_whose_flight_changed():
    load({}, {})
    AirportTimeRules.objects.update(to_minutes=150)
    load({}, {"flight_time": "2048-05-14 09:45"})
    times = [booking.airport_time for booking in Booking.objects.order_by("reference")]
    assert times == [local("2048-05-14 07:30"), local("2048-05-14 07:00")]


def test_columns_that_a_file_lacks_are_left_alone():
    far = {"intercontinental": "yes"}
    load(far | {"lat": "52.16", "lon": "5.38"})
    lacking = ["name", "phone", "flight", "intercontinental"]
    assert load(far, without=lacking) == (0, 0, 1)
    load({"flight_time": "2048-05-14 12:00", "postcode": "3821 AA"}, without=lacking)
    booking = Booking.objects.get()
    assert (booking.name, booking.precision) == ("Zoë Verzonnen", "postcode")
    assert booking.airport_time == local("2048-05-14 09:00")


def test_a_file_of_changes_needs_only_what_changes():
    load({}, {})
    reading = read_file(b"reference,flight_time\nA-1,2048-05-14 12:00\nB-1,2048-05-14 12:00")
    (refusal,) = reading.refusals
    assert "a new one also needs: direction, airport" in refusal.remedy
    assert store(read_file(b"reference,flight_time\nA-1,2048-05-14 12:00")) == (0, 1, 0, 0)
    booking = Booking.objects.get(reference="A-1")
    assert (booking.airport_time, booking.luggage) == (local("2048-05-14 10:00"), 8)


def test_one_value_for_all_is_not_for_stored_bookings():
    load({"class": "comfort"})
    assert load({}, {}, without=["class"], fixed={"class": "economic"}) == (1, 0, 1)


def test_a_kind_of_luggage_that_the_file_lacks_stays():
    load({"large": "1", "small": "2"}, without=["luggage"])
    store(read_file(b"reference,large\nA-1,2"))
    assert Booking.objects.get().bags == (2, 0, 2, 0)


def test_the_booking_date_gives_the_discount():
    soon = {"flight_time": f"{today() + timedelta(days=1)} 15:00"}
    load(soon | {"Boekingsdatum": ""}, soon | {"Boekingsdatum": f"{today() - timedelta(days=90)}"})
    late, early = Booking.objects.order_by("reference")
    assert late.discount == 0 < early.discount


@pytest.mark.parametrize(
    "text",
    [
        "reference,status\nA-1,Geannuleerd",
        "Boekingsnummer;Geannuleerd\nA-1;ja",
        "reference,status,name,passengers,flight_time\nA-1,cancelled,,0,",
    ],
)
def test_a_reference_and_a_status_cancel_a_whole_party_and_change_nothing_else(text):
    load({"passengers": "12"})
    assert store(read_file(text.encode())) == (0, 0, 0, 1)
    assert store(read_file(text.encode())) == (0, 0, 1, 0)
    assert list(Booking.objects.values_list("status", "name")) == [("cancelled", ROW["name"])] * 2


def test_cancelling_an_unknown_reference_stores_nothing_and_says_so():
    reading = read({"status": "cancelled"})
    assert store(reading) == (0, 0, 0, 0)
    assert "no booking has the reference: row 2 (A-1)" in reading.notes[0]
    assert not Booking.objects.exists()


@pytest.mark.parametrize(
    ("cell", "status", "note"),
    [("", "cancelled", "still cancelled: row 2"), ("Bevestigd", "active", "active again")],
)
def test_only_a_status_brings_a_cancelled_booking_back(cell, status, note):
    load({})
    load({"status": "cancelled"})
    reading = read({"status": cell, "luggage": "4"})
    store(reading)
    assert note in reading.notes[0]
    assert Booking.objects.get().status == status


@pytest.mark.parametrize(("stored", "written"), [("0042", "42"), ("42", "42.0"), ("AB-1", "ab-1")])
@pytest.mark.parametrize("status", ["", "cancelled"])
def test_a_reference_that_was_respelt_is_not_another_booking(stored, written, status):
    load({"reference": stored})
    (refusal,) = read({"reference": written, "status": status}).refusals
    assert f"Booking {stored} exists" in refusal.remedy


def test_queries_are_in_bulk(django_assert_max_num_queries):
    for luggage in "48":
        with django_assert_max_num_queries(90):
            load(*({"flight": f"XX{n}{luggage}", "luggage": luggage} for n in range(300)))
    assert Booking.objects.filter(luggage=8).count() == Flight.objects.count() == 300
