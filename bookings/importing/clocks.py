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
    r" ?(?:(?P<utc>z|utc|gmt)|(?P<zone>ces?t)"
    r"|(?P<from_utc>utc|gmt)?(?P<offset>[+-](?:0\d|1[0-4])(?::?[0-5]\d)?))?",
    re.ASCII,
)


class Clock(NamedTuple):
    since_midnight: timedelta
    offset: timedelta | None = None
    # CET or CEST. People write either all year, so it only chooses between two readings.
    zone: str = ""
    # 07:10-09:45 is far more often from and until than a time west of Greenwich.
    may_be_range: bool = False


MIDNIGHT = Clock(timedelta())


def read_clock(text: str, *, stamp: bool = False) -> Clock | None:
    """None if this is not written as a time of day. `stamp`: it stood after ISO 8601's T."""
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
    by_a_program = stamp or match["second"] or match["from_utc"]
    return Clock(
        timedelta(hours=hour, minutes=minute, seconds=second),
        offset,
        (match["zone"] or "").upper(),
        may_be_range=(match["offset"] or "").startswith("-") and not by_a_program,
    )


def moment(day: date, clock: Clock, zone: ZoneInfo) -> datetime:
    """In UTC. A time that the clocks skip or repeat needs its offset."""
    wall = datetime.combine(day, time.min, zone) + clock.since_midnight
    meant = readings(wall)
    if clock.offset is not None:
        given = wall.replace(tzinfo=timezone(clock.offset)).astimezone(UTC)
        if clock.may_be_range and given not in meant:
            raise CellError(
                _("This may be two times. Write one, or write an offset as 16:05 UTC-04:00.")
            )
        return given
    if clock.zone and meant:
        meant = [reading for reading in meant if reading.astimezone(zone).tzname() == clock.zone]
        if not meant:
            raise CellError(
                _("On this date the clocks are on %s. Write that, or the time alone.")
                % wall.tzname()
            )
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
