from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from typing import NamedTuple

from scheduling.insight.results.tally import Tally
from scheduling.plans.models import Plan


class Made(NamedTuple):
    tally: Tally
    # When time alone makes it outdated.
    good_until: datetime | None = None


class Part(NamedTuple):
    """A part of a day's digest. Each has its own row, so a driver's tap renews only one."""

    name: str
    # From the day's published version.
    make: Callable[[Plan], Made]
    # For these days, what else it depends on, in queries that do not grow with the days.
    marks: Callable[[Collection[date]], Mapping[date, object]] = lambda days: {}
