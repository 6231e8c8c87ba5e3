import pytest
from django.urls import reverse

from bookings.saving import save_orders
from tests.bookings.pages.filling import stored
from tests.factories import local, make_order
from tests.pages import queries, text

LIST = reverse("bookings:list")


def found(client, **query):
    return " ".join(party.lead.reference for party in client.get(LIST, query).context["parties"])


@pytest.fixture
def five(db):
    def order(reference, time, **fields):
        return make_order(reference, flight_time=None, airport_time=local(time), **fields)

    orders = [
        order("OLD", "2027-06-01 09:00", name="Chloé Proef"),
        order("AA", "2028-01-10 00:00", address="Curaçaostraat 12", phone="0612345678"),
        order("BB", "2028-03-14 23:59", direction="back", airport="EIN", passengers=9, postcode=""),
        order("CC", "2028-03-15 00:00", promise="comfort", status="cancelled", flight="HV77"),
        make_order("DD", flight_time=local("2028-04-01 09:00"), flight="HV5", name="Chloe"),
    ]
    save_orders(orders, None, source="import")


def test_search_and_filters(staff, five):
    cases = [
        ({}, "AA BB CC DD"),
        ({"q": "chloe"}, "DD OLD"),
        ({"q": "06-1234 5678"}, "AA"),
        ({"q": "curacaostraat 12 utrecht"}, "AA"),
        ({"q": "3511ab hv"}, "CC DD"),
        ({"q": "hv 77"}, "CC"),
        ({"q": "bb~2"}, "BB"),
        ({"q": "%"}, ""),
        ({"start": "2028-03-15"}, "CC DD"),
        ({"start": "2028-03-14", "end": "2028-03-14"}, "BB"),
        ({"end": "2028-01-10"}, "AA OLD"),
        ({"direction": "back"}, "BB"),
        ({"airport": "EIN"}, "BB"),
        ({"promise": "comfort"}, "CC"),
        ({"status": "active"}, "AA BB DD"),
        ({"check": "on"}, "BB"),
    ]
    assert [(query, found(staff, **query)) for query, _ in cases] == cases
    page = text(staff.get(LIST))
    assert "9 passengers · 8 LU 2 vehicles" in page
    assert "The place of 1 upcoming booking needs a check" in page


def test_a_filter_that_cannot_be_used_shows_no_bookings(staff, five):
    for query in ({"end": "9999-12-31"}, {"airport": "\0"}, {"q": "\0"}, {"q": "x" * 101}):
        assert found(staff, **query) == ""
        assert "Correct what is marked" in text(staff.get(LIST, query))


def test_empty_states(staff):
    assert "No bookings yet" in text(staff.get(LIST))
    stored(flight_time=local("2027-06-01 09:00"))
    assert "No bookings from today on" in text(staff.get(LIST))
    assert "No booking matches" in text(staff.get(LIST, {"q": "nobody"}))


def test_pages_take_the_same_number_of_queries(staff):
    stored("R00")
    few = queries(staff, LIST)
    save_orders([make_order(f"R{n:02}", passengers=9) for n in range(1, 52)], None, source="api")
    assert queries(staff, LIST) == few
    assert found(staff, page=2, q="voorbeeld") == "R50 R51"
    assert "?q=voorbeeld&amp;page=2" in staff.get(LIST, {"q": "voorbeeld"}).content.decode()
