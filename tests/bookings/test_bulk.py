from datetime import UTC, timedelta

import phonenumbers
import pytest

from bookings import bulk, phones
from bookings.models import Airport, Flight
from tests.factories import local


@pytest.mark.django_db
def test_each_row_gets_its_own_id_and_values_over_several_batches():
    airport, repeated = Airport.objects.get(code="AMS"), local("2028-10-29 02:30")
    times = [repeated.replace(fold=n % 2) for n in range(bulk.MOST_ROWS + 2)]
    flights = [
        Flight(number=f"%s'{n}", airport=airport, direction="to", scheduled=time)
        for n, time in enumerate(times)
    ]
    bulk.insert(flights)
    expected = {f.pk: (f.number, f.scheduled.astimezone(UTC)) for f in flights}
    assert {f.pk: (f.number, f.scheduled) for f in Flight.objects.all()} == expected

    for flight in flights:
        flight.number, flight.scheduled = "lost", expected[flight.pk][1] + timedelta(days=1)
    bulk.update(flights, ["scheduled"])
    moved = {pk: (number, time + timedelta(days=1)) for pk, (number, time) in expected.items()}
    assert {f.pk: (f.number, f.scheduled) for f in Flight.objects.all()} == moved


@pytest.mark.parametrize("start", ["06", "6", "06-", "+316", "0031 6 "])
def test_a_dutch_mobile_number_is_never_a_belgian_one(start):
    for digits in (f"{first:02}345678" for first in range(100)):
        assert phones.international(start + digits, "BE") == f"+316{digits}"
        belgian = phonenumbers.parse(f"06{digits}", "BE")
        assert not phonenumbers.is_valid_number(belgian)
