from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bookings.airport_time import airport_time
from bookings.models import AirportTimeRules

ZONE = ZoneInfo("Europe/Amsterdam")


def rule(direction, flight, far=False, zone=ZONE, **rules):
    flight_time = datetime.fromisoformat(flight).astimezone(zone)
    found = airport_time(
        direction,
        rules=AirportTimeRules(**rules),
        zone=zone,
        flight_time=flight_time,
        intercontinental=far,
    )
    return found.astimezone(zone).isoformat(timespec="minutes")


@pytest.mark.parametrize(
    ("direction", "flight", "far", "expected"),
    [
        ("to", "2028-03-14T09:59+01:00", False, "2028-03-14T07:30+01:00"),
        ("to", "2028-03-14T10:00+01:00", False, "2028-03-14T08:00+01:00"),
        ("to", "2028-03-14T10:45+01:00", True, "2028-03-14T07:30+01:00"),
        ("to", "2028-03-15T01:30+01:00", False, "2028-03-14T23:30+01:00"),
        ("back", "2028-03-14T07:00+01:00", True, "2028-03-14T08:00+01:00"),
        ("back", "2028-03-14T07:00:01+01:00", False, "2028-03-14T08:30+01:00"),
        ("back", "2028-03-14T23:20+01:00", False, "2028-03-15T00:30+01:00"),
        # The clocks go forward, then back.
        ("to", "2028-03-26T04:10+02:00", False, "2028-03-26T01:00+01:00"),
        ("back", "2028-03-26T00:50+01:00", False, "2028-03-26T03:00+02:00"),
        ("to", "2028-10-29T04:10+01:00", False, "2028-10-29T02:00+01:00"),
        ("to", "2028-10-29T03:40+01:00", False, "2028-10-29T02:30+02:00"),
        ("back", "2028-10-29T01:50+02:00", False, "2028-10-29T02:00+01:00"),
    ],
)
def test_follows_from_the_flight(direction, flight, far, expected):
    assert rule(direction, flight, far) == expected


def test_all_four_figures_are_settings():
    rules = {
        "to_minutes": 90,
        "to_intercontinental_minutes": 200,
        "back_minutes": 35,
        "slot_minutes": 15,
    }
    flight = "2028-03-14T10:05+01:00"
    assert rule("to", flight, **rules) == "2028-03-14T08:30+01:00"
    assert rule("to", flight, far=True, **rules) == "2028-03-14T06:45+01:00"
    assert rule("back", flight, **rules) == "2028-03-14T10:45+01:00"


def test_slots_are_on_the_local_clock():
    nepal = ZoneInfo("Asia/Kathmandu")
    assert rule("to", "2028-03-14T10:10+05:45", zone=nepal) == "2028-03-14T08:00+05:45"


def test_a_given_time_is_kept_even_with_a_flight():
    given, flight = (datetime(2028, 3, 4, hour, 17, tzinfo=ZONE) for hour in (5, 9))
    found = airport_time("to", rules=AirportTimeRules(), zone=ZONE, flight_time=flight, given=given)
    assert found == given


@pytest.mark.parametrize("flight", [None, datetime.fromisoformat("2028-03-04T09:00")])
def test_there_is_no_default_time_or_zone(flight):
    with pytest.raises(ValueError, match="needs a given time"):
        airport_time("to", rules=AirportTimeRules(), zone=ZONE, flight_time=flight)
