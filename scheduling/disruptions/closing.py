"""A firm's availability set to none between two moments. The caller holds the transaction."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from django.utils.text import Truncator
from django.utils.translation import gettext_noop

from carriers.availability.models import DateException
from carriers.availability.saving import remove_exception, save_exception
from scheduling.disruptions.models import DropOut
from tinkerplan.accounts.models import User
from tinkerplan.broker.clock import broker_zone

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)
LONGEST_NOTE = DateException._meta.get_field("note").max_length or 0


def close(drop_out: DropOut, user: User) -> None:
    carrier, note = drop_out.carrier, gettext_noop("Dropped out: %s") % drop_out.reason
    same = {"fleet_id": None, "count": 0, "note": Truncator(note).chars(LONGEST_NOTE)}
    for first, last, starts, ends in _hours(drop_out.starts, drop_out.ends):
        terms = same | {"first_day": first, "last_day": last, "starts": starts, "ends": ends}
        save_exception(carrier, terms, user)
        drop_out.exceptions.add(*carrier.exceptions.filter(**terms))


def reopen(drop_out: DropOut, user: User) -> None:
    """An exception that another drop-out needs too stays."""
    own = list(drop_out.exceptions.values_list("pk", flat=True))
    drop_out.exceptions.clear()
    for exception in DateException.objects.filter(pk__in=own, drop_outs=None):
        remove_exception(drop_out.carrier, exception.pk, user)


def _hours(starts: datetime, ends: datetime) -> Iterator[tuple[date, date, time, time]]:
    """An exception has the same hours on each of its dates, so it can take three."""
    zone = broker_zone()
    start, end = (moment.astimezone(zone).replace(tzinfo=None, fold=0) for moment in (starts, ends))
    if end <= start:
        # Within the hour that comes twice when summer time ends.
        start, end = end, start + MINUTE
    first, last = start.date(), end.date()
    if first == last:
        yield first, first, start.time(), end.time()
        return
    if start.time() != time.min:
        yield first, first, start.time(), time.min
        first += DAY
    if first < last:
        yield first, last - DAY, time.min, time.min
    if end.time() != time.min:
        yield last, last, time.min, end.time()
