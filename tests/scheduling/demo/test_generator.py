"""None of these tests may touch the database: the generator needs none."""

from collections import Counter
from datetime import date, timedelta
from statistics import mean

import pytest

from bookings.models import AirportTimeRules
from scheduling.demo.fleets import CARRIERS
from scheduling.demo.generator import AIRPORTS, AMSTERDAM, make_day, usual_count
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import find_location

DAY = date(2028, 3, 14)


@pytest.fixture(scope="module")
def sample():
    return make_day(DAY, 20_000, seed=7)


def road_km(booking):
    return 1.28 * crow_km(booking, AIRPORTS[booking.airport][0])


SHARES = {
    "To": (0.63, lambda b: b.direction == "to"),
    "Schiphol": (0.98, lambda b: b.airport == "AMS"),
    "Economic": (0.62, lambda b: b.promise == "economic"),
    "one": (0.26, lambda b: b.passengers == 1),
    "two": (0.44, lambda b: b.passengers == 2),
    "three": (0.12, lambda b: b.passengers == 3),
    "four": (0.09, lambda b: b.passengers == 4),
    "five or more": (0.09, lambda b: b.passengers >= 5),
    "10 to 20 km": (0.25, lambda b: 10 <= road_km(b) < 20),
    "beyond 100 km": (0.075, lambda b: road_km(b) > 100),
}


@pytest.mark.parametrize("name", SHARES)
def test_shares(sample, name):
    share, holds = SHARES[name]
    standard_error = (share * (1 - share) / len(sample)) ** 0.5
    assert sum(map(holds, sample)) / len(sample) == pytest.approx(share, abs=4 * standard_error)


def test_luggage_averages_11_and_every_party_fits_a_bus(sample):
    assert mean(b.luggage for b in sample) == pytest.approx(11, abs=0.25)
    assert max(b.luggage for b in sample) <= 32
    assert max(b.passengers for b in sample) == 8


def test_to_peaks_from_four_to_eleven(sample):
    to = [b for b in sample if b.direction == "to"]
    hours = Counter(b.airport_time.astimezone(AMSTERDAM).hour for b in to)
    assert {hour for hour, _ in hours.most_common(7)} == set(range(4, 11))


def test_about_fifty_a_day():
    counts = [usual_count(DAY + timedelta(days=n)) for n in range(364)]
    assert mean(counts) == pytest.approx(50, abs=1)


def test_towns_get_more_than_hamlets(sample):
    towns = Counter(b.city for b in sample)
    assert towns.most_common(1)[0][0] == "Amsterdam"
    assert towns["Haarlem"] > 20 * towns["Haarlemmerliede"]


def test_details_are_made_up_and_consistent(sample):
    assert len({b.reference for b in sample}) == len(sample)
    for b in sample[:1000]:
        assert b.email.endswith("@example.com")
        assert crow_km(b, find_location(b.postcode, b.city)) < 1
        assert 2 <= (b.airport_time - b.booked_at).days <= 102
        margin = (b.flight_time - b.airport_time) / timedelta(minutes=1)
        if b.direction == "to":
            assert 0 <= margin - (180 if b.intercontinental else 120) < 30
        else:
            assert 60 <= -margin < 90


@pytest.mark.parametrize("day", [DAY, date(2028, 3, 26), date(2028, 10, 29)])
@pytest.mark.parametrize("minutes", [60, 720])
def test_airport_times_fall_on_the_day(day, minutes):
    rules = AirportTimeRules(to_minutes=minutes, back_minutes=minutes)
    bookings = make_day(day, 300, rules=rules)
    assert {b.airport_time.astimezone(AMSTERDAM).date() for b in bookings} == {day}


def test_the_seed_decides():
    assert make_day(DAY, 20, seed=1) == make_day(DAY, 30, seed=1)[:20]
    assert make_day(DAY, 20, seed=1) != make_day(DAY, 20, seed=2)


def test_depots_lie_at_their_postcodes():
    assert len(CARRIERS) == 6
    for carrier in CARRIERS:
        assert crow_km(carrier, find_location(carrier.postcode, carrier.city)) < 3
