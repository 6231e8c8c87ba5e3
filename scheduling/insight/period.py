"""The days that a page is about."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from tinkerplan.broker.clock import broker_zone, moment

USUAL_DAYS = 30


class Period(NamedTuple):
    first: date
    last: date

    @property
    def length(self) -> int:
        return (self.last - self.first).days + 1

    def days(self) -> Iterator[date]:
        return (self.first + timedelta(offset) for offset in range(self.length))

    def moments(self) -> tuple[datetime, datetime]:
        """Its start, and the start of the day after it."""
        zone = broker_zone()
        return moment(self.first, zone), moment(self.last + timedelta(1), zone)

    @property
    def query(self) -> str:
        return f"first={self.first}&last={self.last}"


def last_days(days: int = USUAL_DAYS) -> Period:
    today = timezone.localdate()
    return Period(today - timedelta(days - 1), today)
