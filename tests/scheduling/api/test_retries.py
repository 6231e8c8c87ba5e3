import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections

from bookings.drafting import Drafter
from bookings.models import Booking
from bookings.saving import save_orders
from tests.factories import make_order
from tests.scheduling.api.calls import Api, refused, trip
from tinkerplan.accounts.models import AuditEntry


def entries():
    return AuditEntry.objects.filter(subject_type="bookings.booking").count()


def test_the_same_create_again_gives_the_booking_as_it_is_now(shop):
    first = shop.book("A1")
    again = shop("POST", "bookings/", trip("A1", flight_time="2028-03-14T08:40:00Z"))
    assert (again.status_code, again.json()) == (200, first)
    shop.ok("PATCH", "bookings/A1/", {"passengers": 3})
    assert shop.book("A1")["passengers"] == 3
    assert (Booking.objects.count(), entries()) == (1, 2)


def test_a_booking_that_came_another_way_is_known_too(shop):
    save_orders([make_order("A1", name="A. Voorbeeld")], None, source="test")
    assert shop("POST", "bookings/", trip("A1")).status_code == 200


def test_another_body_for_a_reference_is_a_conflict(shop):
    shop.book("A1")
    remedies = refused(shop("POST", "bookings/", trip("A1", passengers=3)), 409)
    assert "differs in: passengers" in remedies["reference"]
    assert Booking.objects.get().passengers == 2


def test_a_key_makes_a_create_without_a_reference_safe(shop):
    first, again = (shop("POST", "bookings/", trip(), idempotency_key="k") for _ in range(2))
    assert (first.status_code, again.status_code, first.json()) == (201, 200, again.json())
    assert "Key" in refused(shop("POST", "bookings/", trip(name="B"), idempotency_key="k"), 409)
    assert Booking.objects.count() == 1
    Api().ok("POST", "bookings/", trip(), idempotency_key="k")
    shop.ok("POST", "bookings/", trip(), idempotency_key="other")
    assert Booking.objects.count() == 3


def test_a_refused_request_does_not_use_up_its_key(shop):
    refused(shop("POST", "bookings/", trip(promise="gold"), idempotency_key="k"))
    assert shop("POST", "bookings/", trip(), idempotency_key="k").status_code == 201
    for key in ("", "k" * 201, "é"):
        assert "Idempotency-Key" in refused(shop("POST", "bookings/", trip(), idempotency_key=key))


def test_cancelling_twice_is_fine(shop):
    shop.book("A1")
    first, again = (shop.ok("DELETE", "bookings/A1/", if_match='"1"') for _ in range(2))
    assert first == again
    assert (again["status"], again["revision"], entries()) == ("cancelled", 2, 2)


def test_a_revision_guards_against_a_lost_update(shop):
    url = shop.book("A1")["url"]
    for _ in range(2):
        shop.ok("PATCH", url, {"passengers": 3}, if_match='"1"')
    assert (
        "revision 2" in refused(shop("PATCH", url, {"name": "B"}, if_match='"1"'), 412)["revision"]
    )
    refused(shop("PATCH", url, {"name": "B", "revision": 1}), 412)
    refused(shop("PATCH", url, {"name": "B", "revision": 1}, if_match='"2"'), 412)
    refused(shop("DELETE", url, {"revision": 1}), 412)
    assert "If-Match" in refused(shop("DELETE", url, if_match="soon"))
    for number, tag in enumerate(('W/"2"', '"1", "3"', "4", "*"), 3):
        assert shop.ok("PATCH", url, {"name": tag}, if_match=tag)["revision"] == number


@pytest.fixture
def at_once(transactional_db, monkeypatch):
    """Runs two calls so that both have read and drafted before either stores."""
    both, waited, quote = threading.Barrier(2, timeout=60), set(), Drafter.quote

    def wait_and_quote(self, drafts):
        if threading.get_ident() not in waited:
            waited.add(threading.get_ident())
            both.wait()
        quote(self, drafts)

    def call(function):
        try:
            return function()
        finally:
            connections.close_all()

    def run(*functions):
        monkeypatch.setattr(Drafter, "quote", wait_and_quote)
        with ThreadPoolExecutor(2) as pool:
            return sorted(pool.map(call, functions), key=lambda response: response.status_code)

    return run


@pytest.mark.parametrize(("reference", "headers"), [("A1", {}), (None, {"idempotency_key": "k"})])
def test_two_creates_at_once_make_one_booking(at_once, shop, reference, headers):
    shop.ok("POST", "quotes/", trip())
    late, early = at_once(*[lambda: shop("POST", "bookings/", trip(reference), **headers)] * 2)
    assert (late.status_code, early.status_code, late.json()) == (200, 201, early.json())
    assert (Booking.objects.count(), entries()) == (1, 1)


@pytest.mark.parametrize(("if_match", "statuses"), [("*", [200, 200]), ('"1"', [200, 412])])
def test_two_changes_at_once_lose_nothing(at_once, shop, if_match, statuses):
    url = shop.book("A1")["url"]
    responses = at_once(
        lambda: shop("PATCH", url, {"passengers": 3}, if_match=if_match),
        lambda: shop("PATCH", url, {"notes": "Ring"}, if_match=if_match),
    )
    assert [response.status_code for response in responses] == statuses
    row = Booking.objects.get()
    assert (row.passengers == 3) + (row.notes == "Ring") == statuses.count(200)
