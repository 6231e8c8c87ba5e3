from datetime import timedelta

import pytest

from bookings.importing.storing import store
from bookings.models import AirportTimeRules, Booking, Flight, Promise
from scheduling.plans.solo import solo_trips
from tests.bookings.importing.files import read
from tests.factories import local, make_user
from tinkerplan.accounts.models import AuditEntry

pytestmark = pytest.mark.django_db


def load(*rows, user=None, **options):
    outcome = store(read(*rows, **options), user)
    return len(outcome.new), len(outcome.changed), len(outcome.unchanged)


def test_a_new_booking_is_told_its_solo_pickup():
    assert load({}) == (1, 0, 0)
    booking = Booking.objects.get()
    assert booking.airport_time == local("2048-05-14 07:30")
    assert booking.told_pickup == solo_trips([booking])[0].pickup
    assert 30 < (booking.airport_time - booking.told_pickup) / timedelta(minutes=1) < 70


def test_a_party_too_big_for_any_vehicle_is_stored():
    load({"passengers": "12", "luggage": "60"})
    assert Booking.objects.get().passengers == 12


def test_importing_again_duplicates_nothing():
    rows = {}, {"flight": "xx 101"}, {"flight": ""}, {"flight": ""}
    assert load(*rows) == (4, 0, 0)
    assert load(*rows) == (0, 0, 4)
    assert (Booking.objects.count(), Flight.objects.count()) == (4, 3)
    assert AuditEntry.objects.count() == 4


def test_an_update_keeps_what_the_customer_was_told_and_logs_no_details():
    load({}, {})
    before, user = Booking.objects.get(reference="A-1"), make_user("service")
    assert load({"flight_time": "2048-05-14 12:00", "name": "New"}, {}, user=user) == (0, 1, 1)
    after = Booking.objects.get(pk=before.pk)
    assert (after.name, after.airport_time) == ("New", local("2048-05-14 10:00"))
    assert (after.told_pickup, after.booked_at) == (before.told_pickup, before.booked_at)
    assert Booking.objects.get(reference="A-2").flight.scheduled == local("2048-05-14 09:40")
    entry = AuditEntry.objects.get(action="changed")
    assert (entry.user, entry.subject_id) == (user, before.pk)
    assert entry.detail == {"source": "import", "fields": ["name", "flight", "airport_time"]}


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


def test_a_flight_number_in_the_notes_follows_the_file():
    given = {"flight_time": "", "airport_time": "2048-05-14 06:00"}
    load(given | {"notes": "Ring twice"})
    load(given | {"flight": "XX202"})
    assert Booking.objects.get().notes == "Ring twice\nFlight XX202"


def test_a_cancelled_booking_stays_cancelled():
    load({})
    Booking.objects.update(status="cancelled")
    assert "still cancelled: A-1" in store(read({"luggage": "4"}), None).notes[0]
    assert Booking.objects.get().status == "cancelled"


def test_a_reference_that_lost_its_zeros_is_not_a_new_booking():
    load({"reference": "0042"})
    (refusal,) = read({"reference": "42"}).refusals
    assert "Booking 0042 exists" in refusal.remedy


def test_refused_rows_keep_the_good_ones_out():
    with pytest.raises(ValueError, match="refused rows"):
        load({}, {"passengers": "0"})
    assert not Booking.objects.exists()


def test_queries_are_in_bulk(django_assert_max_num_queries):
    for luggage in "48":
        with django_assert_max_num_queries(60):
            load(*({"flight": f"XX{n}{luggage}", "luggage": luggage} for n in range(300)))
    assert Booking.objects.filter(luggage=8).count() == Flight.objects.count() == 300
