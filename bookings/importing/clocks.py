"""Times of day as people write them, and the moment that one is on a date."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from bookings.importing.errors import CellError
from tinkerplan.broker.clock import readings

CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.,uh](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|(?P<joined>\d\d)|(?= ?(?:[ap]\.?m|u)))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uur|u|h|hrs?)?"
    r" ?(?:(?P<utc>z|utc|gmt)|(?:utc|gmt)?(?P<offset>[+-](?:0\d|1[0-4])(?::?[0-5]\d)?))?",
    re.ASCII,
)


class Clock(NamedTuple):
    since_midnight: timedelta
    offset: timedelta | None = None


MIDNIGHT = Clock(timedelta())


def read_clock(text: str) -> Clock | None:
    """None if this is not written as a time of day."""
    if not (match := CLOCK.fullmatch(text)):
        return None
    hour, second = int(match["hour"]), int(match["second"] or 0)
    minute = int(match["minute"] or match["joined"] or 0)
    exists = 1 <= hour <= 12 if match["half"] else (hour, minute, second) <= (24, 0, 0)
    if not exists or minute > 59 or second > 59:
        raise CellError(_("There is no such time of day. Write it as 09:40 or 21:40."))
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    offset = timedelta() if match["utc"] else _offset(match["offset"]) if match["offset"] else None
    return Clock(timedelta(hours=hour, minutes=minute, seconds=second), offset)


def moment(day: date, clock: Clock, zone: ZoneInfo) -> datetime:
    """In UTC. A time that the clocks skip or repeat needs its offset."""
    wall = datetime.combine(day, time.min, zone) + clock.since_midnight
    if clock.offset is not None:
        return wall.replace(tzinfo=timezone(clock.offset)).astimezone(UTC)
    meant = readings(wall)
    if len(meant) == 1:
        return meant[0]
    if not meant:
        raise CellError(_("The clocks skip this time, when summer time starts. Check the ticket."))
    raise CellError(
        _("This time occurs twice, when summer time ends. Write %(first)s or %(second)s.")
        % {
            "first": wall.isoformat(" ", "minutes"),
            "second": wall.replace(fold=1).isoformat(" ", "minutes"),
        }
    )


def _offset(text: str) -> timedelta:
    size = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return -size if text[0] == "-" else size
