from datetime import date, datetime

import pytest
from django.utils import timezone

from tinkerplan.broker.templatetags.shown import clock, euros, figure


@pytest.mark.parametrize(
    ("moment", "day", "shown"),
    [
        ("2031-03-12T05:12:59Z", date(2031, 3, 12), "06:12"),
        ("2031-03-11T22:40:00Z", date(2031, 3, 12), "Tue 11 Mar 23:40"),
        ("2031-03-11T23:10:00Z", date(2031, 3, 12), "00:10"),
        ("2031-10-26T00:30:00Z", date(2031, 10, 26), "02:30 CEST"),
        ("2031-10-26T01:30:00Z", date(2031, 10, 26), "02:30 CET"),
        ("2031-10-26T02:00:00Z", date(2031, 10, 26), "03:00"),
    ],
)
def test_clock(moment, day, shown):
    with timezone.override("Europe/Amsterdam"):
        assert clock(datetime.fromisoformat(moment), day) == shown


def test_amounts():
    assert euros(1234.5) == "€1,234.50"
    assert figure(-12.6) == "−13"
    assert figure(-0.004) == "0"
