from bookings.models import Booking
from scheduling.api.serializers.orders import MOST_IN_BULK
from tests.scheduling.api.calls import refused, trip


def bulk(shop, body, **headers):
    return shop("POST", "bulk-bookings/", body, **headers)


def test_it_creates_changes_and_cancels_and_can_be_sent_again(shop):
    shop.book("A")
    shop.book("B")
    body = {
        "cancel": [{"reference": "B", "revision": 1}],
        "create": [trip("BACK", direction="back", outward="OUT"), trip("OUT")],
        "change": [{"reference": "A", "passengers": 4, "revision": 1}],
    }
    done = bulk(shop, body).json()
    assert [(b["reference"], b["outward"]) for b in done["created"]] == [
        ("BACK", "OUT"),
        ("OUT", ""),
    ]
    assert (done["changed"][0]["passengers"], done["cancelled"][0]["status"]) == (4, "cancelled")
    assert bulk(shop, body).json() == done


def test_a_key_keeps_a_late_retry_from_undoing_a_newer_change(shop):
    shop.book("A")
    body = {"create": [trip(), trip()], "change": [{"reference": "A", "passengers": 4}]}
    first = bulk(shop, body, idempotency_key="k").json()
    shop.ok("PATCH", "bookings/A/", {"passengers": 1})
    again = bulk(shop, body, idempotency_key="k").json()
    assert (again["created"], again["changed"][0]["passengers"]) == (first["created"], 1)
    assert Booking.objects.count() == 3


def test_each_bad_item_is_named_and_nothing_is_stored(shop):
    shop.book("A")
    body = {"create": [trip("B"), trip("C", bags={"lrage": 1}), 7], "cancle": []}
    assert set(refused(bulk(shop, body))) == {"create[1].bags.lrage", "create[2]", "cancle"}
    body = {
        "create": [trip("B"), trip("C", phone="none"), trip("B"), trip("D", outward="Y")],
        "change": [{"reference": "X", "name": "Nobody"}, {"reference": "A", "outward": "A"}],
    }
    assert list(refused(bulk(shop, body))) == [
        "create[1].phone",
        "create[2].reference",
        "create[3].outward",
        "change[0].reference",
        "change[1].outward",
    ]
    body = {"create": [trip("B")], "change": [{"reference": "A", "outward": "X"}]}
    assert list(refused(bulk(shop, body))) == ["change[0].outward"]
    body = {"create": [trip("B"), trip("A", passengers=1)]}
    assert list(refused(bulk(shop, body), 409)) == ["create[1].reference"]
    body = {"create": [trip("B")], "cancel": [{"reference": "A", "revision": 9}]}
    assert list(refused(bulk(shop, body), 412)) == ["cancel[0].revision"]
    assert list(Booking.objects.values_list("reference", "revision")) == [("A", 1)]


def test_the_limit(shop):
    full = [trip(f"R{number}") for number in range(MOST_IN_BULK)]
    assert "at most 500" in refused(bulk(shop, {"create": full, "cancel": [{}]}))[""]
    crowds = [item | {"passengers": 999} for item in full]
    assert "2000 vehicles" in refused(bulk(shop, {"create": crowds}))
    assert len(bulk(shop, {"create": full}).json()["created"]) == Booking.objects.count() == 500
