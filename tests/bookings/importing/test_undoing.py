"""A file that is older than a change made by phone."""

import pytest

from bookings.models import Booking
from bookings.orders import stored_parties
from bookings.saving import save_orders
from tests.bookings.importing.files import read, store
from tests.factories import local

pytestmark = pytest.mark.django_db
ROW = {"notes": "", "status": "confirmed"}


def by_phone(**values):
    order = stored_parties(["A-1"])["A-1"].order()
    save_orders([order.updated(**values)], None, source="form")


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("flight_time", {"flight_time": local("2048-05-14 06:10")}),
        ("airport_time", {"airport_time": local("2048-05-14 05:00")}),
        ("notes", {"notes": "Wheelchair"}),
        ("passengers", {"passengers": 11}),
        ("class", {"promise": "comfort"}),
        ("status", {"status": "cancelled"}),
    ],
)
def test_it_does_not_take_the_change_back(column, values):
    store(read(ROW, ROW))
    by_phone(**values)
    reading = read(ROW, ROW | {"name": "New"})
    assert [(r.row, r.column) for r in reading.refusals] == [(2, column)]
    assert "would undo a change" in reading.refusals[0].remedy
    assert [draft.order.reference for draft, _changes in reading.outcome.changed] == ["A-2"]


def test_nor_several_changes():
    store(read({}))
    by_phone(passengers=3)
    by_phone(passengers=4)
    assert len(read({}).refusals) == 1


def test_a_new_value_is_taken_and_the_files_may_then_go_back():
    store(read({}))
    by_phone(passengers=3)
    for passengers in 4, 2:
        store(read({"passengers": passengers}))
        assert Booking.objects.get().passengers == passengers


@pytest.mark.parametrize("cells", [{"lat": "52.15", "lon": "5.38"}, {"lat": "", "lon": ""}])
def test_nor_changed_coordinates(cells):
    store(read(cells))
    by_phone(lat=52.16, lon=5.39)
    reading = read(cells)
    assert [(r.column, "would undo" in r.remedy) for r in reading.refusals] == [("lat", True)]
    assert store(read({"lat": "52.17", "lon": "5.4"})).changed == 1


def test_a_new_address_may_lead_to_earlier_coordinates():
    store(read({}))
    by_phone(lat=52.16, lon=5.39)
    assert store(read({"address": "Fabellaan 3"})).changed == 1
