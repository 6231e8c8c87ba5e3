import base64
import json

import pytest
from django.test import Client

from bookings.drafting import Drafter
from bookings.models import Booking
from scheduling.api.parsing import MOST_BYTES
from tests.scheduling.api.calls import refused, trip
from tinkerplan.broker.models import Broker

VALUES = [
    ({"pasengers": 2}, "pasengers", "Did you mean passengers?"),
    ({"discount": "9.00"}, "discount", "cannot be set"),
    ({"\ud800": 1}, "\\ud800", "not known"),
    ({"passengers": ...}, "passengers", "required"),
    ({"passengers": True}, "passengers", "whole number"),
    ({"passengers": "2"}, "passengers", "without quotes"),
    ({"passengers": 1.5}, "passengers", "integer"),
    ({"passengers": 10**30}, "passengers", "999"),
    ({"luggage": ...}, "luggage", "0 for none"),
    ({"bags": {"large": 1}}, "luggage", "come to 4 LU"),
    ({"bags": {"large": 9999}, "luggage": ...}, "luggage", "9999"),
    ({"bags": [1]}, "bags", "JSON object"),
    ({"intercontinental": "no"}, "intercontinental", "true or false"),
    ({"phone": 612345678}, "phone", "in quotes"),
    ({"name": "a\x00b"}, "name", "Null"),
    ({"name": "a\ud800"}, "name", "Surrogate"),
    ({"name": None}, "name", "null"),
    ({"reference": "A~2"}, "reference", "split party"),
    ({"reference": " "}, "reference", "blank"),
    ({"outward": "\x01"}, "outward", "cannot be shown"),
    ({"direction": "heen"}, "direction", "to, back"),
    ({"airport": "\x00"}, "airport", "AMS"),
    ({"lat": 5.1, "lon": 52.1}, "lat", "swapped"),
    ({"lat": 52.1}, "lon", "both"),
    ({"flight_time": ...}, "flight_time", "or an airport time"),
    ({"flight_time": "2028-03-14"}, "flight_time", "a date and a time"),
    ({"flight_time": 1836635000}, "flight_time", "a date and a time"),
    ({"flight_time": "2028-02-30T09:40"}, "flight_time", "no such date"),
    ({"flight_time": "0001-01-01T00:00+14:00"}, "flight_time", "out of range"),
    ({"flight_time": "9999-12-31T23:59-14:00"}, "flight_time", "out of range"),
    ({"flight_time": "1999-12-31T09:40"}, "flight_time", "2000 to 2099"),
    ({"flight_time": "2028-03-26T02:30"}, "flight_time", "skip"),
    (
        {"flight_time": "2028-10-29T02:30"},
        "flight_time",
        "02:30:00+02:00 or 2028-10-29T02:30:00+01",
    ),
]
BODIES = [
    (b'{"name": ', "not valid JSON"),
    (b"[]", "JSON object"),
    (b"null", "JSON object"),
    (b'{"name": "\xff"}', "not UTF-8"),
    (b'{"lat": NaN}', "NaN is not a number"),
    (b'{"lat": 1e999}', "lat"),
    (b'{"passengers": 1e999}', "passengers"),
    (b'{"lat": ' + b"9" * 5000 + b"}", "too large"),
    (b'{"name": "a", "name": "b"}', "twice"),
    (b'{"name": ' + b"[" * 100_000, "nested too deeply"),
    (b'{"direction": ' + b"[" * 700 + b"]" * 700 + b"}", "direction"),
    (b"", "no body"),
]


def test_a_bad_value_is_named_with_its_remedy(shop):
    for fields, name, words in VALUES:
        remedies = refused(shop("POST", "bookings/", trip(**fields)))
        assert list(remedies) == [name], fields
        assert words in remedies[name]
    assert not Booking.objects.exists()


def test_a_bad_body_is_refused(shop):
    url = shop.book("A")["url"]
    for body, words in BODIES:
        assert words in str(refused(shop("PATCH", url, body)))
    assert "2 MB" in refused(shop("PATCH", url, b"{}" + b" " * MOST_BYTES), 413)
    for kind in ("text/plain", "application/x-www-form-urlencoded", "multipart/form-data", "*/*"):
        assert "application/json" in refused(shop("PATCH", url, b"{}", content_type=kind), 415)
    assert Booking.objects.get().revision == 1


def test_an_unusual_but_clear_request_is_taken(shop):
    body = (
        b"\xef\xbb\xbf" + json.dumps(trip(name="Zoë", passengers=2.0), ensure_ascii=False).encode()
    )
    kind = "Application/JSON; charset=utf-8"
    assert (
        shop.ok("POST", "bookings/", body, content_type=kind, accept="text/html")["name"] == "Zoë"
    )


@pytest.mark.parametrize(
    ("zone", "given", "shown"),
    [
        ("Europe/Amsterdam", "2028-07-01 09:40", "2028-07-01T09:40:00+02:00"),
        ("Europe/Amsterdam", "2028-07-01T09:40:00.250Z", "2028-07-01T11:40:00+02:00"),
        ("Europe/Amsterdam", "2028-10-29T02:30+02:00", "2028-10-29T02:30:00+02:00"),
        ("Europe/Amsterdam", "2028-10-29T02:30+0100", "2028-10-29T02:30:00+01:00"),
        ("Europe/London", "2028-03-26T02:30", "2028-03-26T02:30:00+01:00"),
    ],
)
def test_times_are_on_the_brokers_clock(shop, zone, given, shown):
    Broker(time_zone=zone).save()
    assert shop.book("A", flight_time=given)["flight_time"] == shown


def test_a_bad_query_is_named(shop):
    cursors = [base64.b64encode(text).decode() for text in (b"p=x", b"p=" + b"9" * 30, b"o=-1")]
    for query in (
        *("changed_snice=2028-01-01T00:00", "changed_since=yesterday", "changed_since="),
        *("day=9999-12-31", "status=gone", "status=active&status=cancelled", "reference=%00"),
        *("page_size=0", "page_size=501", "cursor=%C3%A9", *(f"cursor={c}" for c in cursors)),
    ):
        assert list(refused(shop("GET", f"bookings/?{query}"))) == [query.partition("=")[0]]
    assert list(refused(shop("POST", "bookings/?dry_run=1", trip()))) == ["dry_run"]


def test_every_error_under_api_is_json(shop):
    for path in (
        "/api/",
        "/api/v2/",
        "nothing/",
        "bookings/%00/",
        "bookings/%0A/",
        "bookings/%FF/",
    ):
        refused(shop("GET", path), 404)
    refused(shop("GET", f"flights/{10**30}/"), 404)
    assert "slash" in refused(shop("POST", "bookings", trip()), 404)
    for path in ("bookings/", "schema/", "docs/"):
        response = shop("DELETE", path)
        refused(response, 405)
        assert "GET" in response["Allow"]
    assert "Host" in refused(shop("GET", "bookings/", host="not a host"))
    refused(shop("GET", "bookings/?" + "a=1&" * 2000))


def test_a_crash_is_json_too_and_gives_nothing_away(shop, monkeypatch, caplog):
    monkeypatch.setattr(Drafter, "quote", lambda *_: {}["a secret"])
    client = Client(
        raise_request_exception=False, headers={"authorization": f"Bearer {shop.secret}"}
    )
    response = client.post("/api/v1/quotes/", trip(), "application/json")
    assert "secret" not in refused(response, 500)
    assert "a secret" in caplog.text
