"""Orders becoming bookings: what every way in shares."""

from dataclasses import replace
from decimal import Decimal

import pytest
import time_machine

from bookings.checking import OrderError
from bookings.drafting import Drafter
from bookings.luggage import Bags
from bookings.models import AirportTimeRules, Booking, DiscountRules, Flight, Promise
from bookings.orders import stored_parties
from bookings.promises import PRESETS, Terms, revise_promise
from bookings.saving import StaleError, save, save_orders
from scheduling.plans.runs import plan_days
from tests.factories import MAARSSEN, UTRECHT, local, make_carrier, make_order
from tinkerplan.accounts.models import AuditEntry

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def new_year():
    with time_machine.travel(local("2028-01-01 12:00")):
        yield


def place(*orders):
    return save_orders(orders, None, source="test")


def stored(reference="A"):
    return stored_parties([reference])[reference]


def change(**values):
    return place(stored().order().updated(**values))


def loads():
    rows = Booking.objects.order_by("part")
    return list(rows.values_list("reference", "passengers", "luggage", "status"))


def test_a_new_order_is_tidied_placed_timed_and_told_its_solo_pickup():
    place(make_order("A", postcode="3511ab", phone="06 1234 5678", flight="kl 1001"))
    booking = Booking.objects.get()
    assert (booking.postcode, booking.phone) == ("3511 AB", "+31612345678")
    assert (booking.flight.number, booking.airport_time) == ("KL1001", local("2028-03-14 07:30"))
    assert booking.precision == "postcode"
    assert 30 < (booking.airport_time - booking.told_pickup).total_seconds() / 60 < 45
    assert booking.discount > 0


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"passengers": 19, "bags": Bags(9, 3, 0, 1)},
        {"flight_time": None, "airport_time": local("2028-03-14 07:10"), "lat": 52.1, "lon": 5.1},
        {"own_terms": Terms(True, None, 0, 5, 0), "language": "en", "notes": "One\nTwo"},
    ],
)
def test_saving_what_is_stored_changes_nothing(fields):
    place(make_order("A", **fields))
    assert len(place(stored().order()).unchanged) == 1
    assert len(place(make_order("A", **fields)).unchanged) == 1
    assert AuditEntry.objects.count() == 1


@pytest.mark.parametrize(
    ("fields", "wrong"),
    [
        ({"reference": " "}, "reference"),
        ({"reference": "A~2"}, "reference"),
        ({"name": "a\0b"}, "name"),
        ({"city": "x" * 101}, "city"),
        ({"postcode": "", "city": "Nergenshuizen"}, "city"),
        ({"passengers": 0}, "passengers"),
        ({"bags": Bags(3, -1)}, "luggage"),
        ({"phone": "12"}, "phone"),
        ({"email": "nobody"}, "email"),
        ({"promise": "first"}, "promise"),
        ({"own_terms": Terms(True, None, 20, 5, 0)}, "own_terms"),
        ({"flight_time": None}, "flight_time"),
        ({"flight_time": local("1928-03-14 09:40")}, "flight_time"),
        ({"airport_time": local("2028-03-14 10:00")}, "airport_time"),
        ({"lat": 5.1, "lon": 52.1}, "lat"),
        ({"lat": 52.1}, "lon"),
        ({"lat": float("nan"), "lon": 5.0}, "lat"),
        ({"outward": "nowhere"}, "outward"),
    ],
)
def test_a_fault_names_its_field_and_nothing_is_stored(fields, wrong):
    with pytest.raises(OrderError) as refusal:
        place(make_order("good"), replace(make_order("A"), **fields))
    assert [name for name, _ in refusal.value.faults] == [wrong]
    assert not Booking.objects.exists()


def test_a_split_party_grows_shrinks_and_is_cancelled_as_one():
    place(make_order("A", passengers=9, luggage=21))
    assert loads() == [("A", 5, 11, "active"), ("A~2", 4, 10, "active")]
    change(passengers=17)
    assert [row[1] for row in loads()] == [6, 6, 5]
    change(passengers=3)
    assert loads()[0] == ("A", 3, 21, "active")
    assert [row[3] for row in loads()] == ["active", "cancelled", "cancelled"]
    change(status="cancelled")
    change(status="active", passengers=10)
    assert [row[3] for row in loads()] == ["active", "active", "cancelled"]
    assert stored().load.passengers == 10
    actions = list(AuditEntry.objects.values_list("action", flat=True))
    assert actions == ["added", "changed", "changed", "cancelled", "restored"]


def test_a_party_is_split_for_the_vehicles_that_carriers_have_and_is_then_planned():
    make_carrier(vehicles=["car"])
    place(make_order("A", passengers=6))
    assert [row[1] for row in loads()] == [3, 3]
    (run,) = plan_days([local("2028-03-14").date()], method="two-stage")
    assert (run.plan.drives.count(), run.plan.solution["unplanned"]) == (2, [])


def test_what_was_promised_stays_through_a_change():
    place(make_order("A"))
    before = Booking.objects.get()
    revise_promise("economic", PRESETS["flexible"], None)
    AirportTimeRules.objects.update(to_minutes=200)
    DiscountRules.objects.update(early_most=0)
    ((_, changes),) = change(name="Other").changed
    after = Booking.objects.get()
    assert changes == {"name": [before.name, "Other"]}
    for name in ("promise", "airport_time", "discount", "told_pickup", "booked_at"):
        assert getattr(after, name) == getattr(before, name)
    change(passengers=3, flight_time=local("2028-03-14 12:00"))
    after = Booking.objects.get()
    assert (after.airport_time, after.discount) == (local("2028-03-14 08:30"), Decimal(0))
    assert (after.told_pickup, Flight.objects.count()) == (before.told_pickup, 1)


def test_a_new_flight_time_or_address_outdates_what_was_given_for_the_old_one():
    place(make_order("A", airport_time=local("2028-03-14 06:00"), lat=52.09, lon=5.12))
    change(flight_time=local("2028-03-15 09:40"), postcode="9711 AB", city="Groningen")
    booking = Booking.objects.get()
    assert (booking.airport_time, round(booking.lat)) == (local("2028-03-15 07:30"), 53)


def test_a_planners_pin_stays_until_the_order_names_another_place():
    order = make_order("A", lat=UTRECHT[0], lon=UTRECHT[1])
    place(order)
    change(lat=MAARSSEN[0], lon=MAARSSEN[1], pinned=True)
    assert place(order).unchanged
    assert place(replace(order, lat=None, lon=None)).unchanged
    assert (stored().lead.lat, stored().lead.precision) == (MAARSSEN[0], "pinned")
    place(replace(order, lat=52.08))
    assert (stored().lead.lat, stored().lead.precision) == (52.08, "given")


def test_an_own_promise_is_for_one_customer_only():
    place(make_order("A", own_terms=Terms(True, None, 0, 5, 0), passengers=9), make_order("B"))
    own = Promise.objects.get(own=True)
    assert sorted(own.bookings.values_list("reference", flat=True)) == ["A", "A~2"]
    change(own_terms=None)
    assert stored().lead.promise == stored("B").lead.promise


def test_a_return_is_linked_to_its_outward_trip():
    place(make_order("B", direction="back", outward="A"), make_order("A"))
    assert stored("B").lead.outward.reference == "A"


@pytest.mark.parametrize("exists", [False, True])
def test_a_draft_that_another_writer_overtook_is_refused(exists):
    if exists:
        place(make_order("A"))
    drafter = Drafter()
    draft = drafter.draft(make_order("A", name="Late"), stored() if exists else None)
    drafter.quote([draft])
    place(make_order("A", name="Early"))
    with pytest.raises(StaleError):
        save([draft], None, source="test")
    assert stored().lead.name == "Early"


def test_only_economic_gets_a_discount():
    place(make_order("A", promise="comfort", direction="back"))
    assert stored().lead.discount == 0
