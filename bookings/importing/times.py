"""Dates with times, as people write them. Nothing that is left out is filled in."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from bookings.importing.errors import CellError

MONTH_NAMES = [
    "jan january januari",
    "feb february februari",
    "mar march mrt maart",
    "apr april",
    "may mei",
    "jun june juni",
    "jul july juli",
    "aug august augustus",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december",
]
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}

YEAR = r"(?P<year>\d{4}|\d\d)"
CLOCK = (
    r"(?:t|,? (?:om |at )?)(?P<hour>\d\d?)[:.uh](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)? ?(?:(?P<half>[ap])\.?m\.?|uur|u)?"
    r" ?(?P<offset>z|utc|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?"
)
YEAR_FIRST, NUMERIC, DAY_NAME, NAME_DAY = (
    re.compile(date + CLOCK, re.ASCII)
    for date in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<day>\d\d?)(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)" + YEAR,
        r"(?P<day>\d\d?)[- /](?P<month>[a-z]+)\.?[- /]" + YEAR,
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?),? " + YEAR,
    )
)


class TimeReader:
    """Reads one file's times. Day comes before month, unless the file shows the opposite."""

    def __init__(self, cells: Iterable[str], zone: ZoneInfo) -> None:
        self.zone = zone
        self.this_year = datetime.now(zone).year
        dates = [match for cell in cells if (match := NUMERIC.fullmatch(_plain(cell)))]
        day_first = any(int(date["month"]) <= 12 < int(date["day"]) for date in dates)
        month_first = any(int(date["day"]) <= 12 < int(date["month"]) for date in dates)
        # Only the American form has slashes: one slip in 3-14-2028 must not turn a whole file.
        slashes = all(date["mark"] == "/" for date in dates)
        self.month_first = month_first and slashes and not day_first
        american = slashes and any(date["half"] for date in dates)
        self.in_doubt = not self.month_first and (month_first or (american and not day_first))
        self.notes = []
        if self.month_first:
            self.notes.append(_("Dates were read with the month first: 3/4 is 4 March."))
        elif dates and not day_first and not self.in_doubt:
            self.notes.append(_("Dates were read with the day first: 3/4 is 3 April."))

    def read(self, cell: str) -> datetime | None:
        """In UTC, or None for an empty cell."""
        if not cell:
            return None
        plain = _plain(cell)
        forms = (YEAR_FIRST, NUMERIC, DAY_NAME, NAME_DAY)
        match = next((match for form in forms if (match := form.fullmatch(plain))), None)
        if not match and re.fullmatch(r"\d{5}([.,]\d+)?", plain):
            raise CellError(
                _("This date was saved as a number. Format the column as date and time.")
            )
        if not match:
            raise CellError(_("Write a date and a time, such as 2028-03-14 09:40."))
        wall = self._date(match) + _time_of_day(match)
        if match["offset"]:
            return wall.replace(tzinfo=timezone(_offset(match["offset"]))).astimezone(UTC)
        return _on_the_clock(wall)

    def _date(self, match: re.Match[str]) -> datetime:
        year, day = int(match["year"]), int(match["day"])
        month = int(match["month"]) if match["month"].isdigit() else MONTHS.get(match["month"], 0)
        if match.re is NUMERIC and self.month_first:
            day, month = month, day
        elif match.re is NUMERIC and self.in_doubt and day <= 12 and day != month:
            raise CellError(
                _("This file leaves open whether day or month is first. Write it as 2028-03-14.")
            )
        if len(match["year"]) == 2:
            year += 2000
            # Otherwise 28-03-14 would quietly be a day in 2014.
            if not self.this_year - 1 <= year <= self.this_year + 3:
                raise CellError(_("Write the year with four digits."))
        if not 2000 <= year < 2100:
            raise CellError(_("Check the year."))
        try:
            return datetime(year, month, day, tzinfo=self.zone)
        except ValueError:
            raise CellError(_("There is no such date. Check the day and the month.")) from None


def _plain(cell: str) -> str:
    return " ".join(cell.lower().split())


def _time_of_day(match: re.Match[str]) -> timedelta:
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    exists = 1 <= hour <= 12 if match["half"] else (hour, minute, second) <= (24, 0, 0)
    if not exists or minute > 59 or second > 59:
        raise CellError(_("There is no such time of day. Write it as 09:40 or 21:40."))
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _offset(text: str) -> timedelta:
    if text[0] not in "+-":
        return timedelta()
    size = timedelta(hours=int(text[1:3]), minutes=int(text[3:].lstrip(":") or 0))
    return -size if text[0] == "-" else size


def _on_the_clock(wall: datetime) -> datetime:
    first, second = wall.astimezone(UTC), wall.replace(fold=1).astimezone(UTC)
    if first == second:
        return first
    if first > second:
        raise CellError(_("The clocks skip this time, when summer time starts. Check the ticket."))
    raise CellError(
        _("This time occurs twice, when summer time ends. Write %(first)s or %(second)s.")
        % {
            "first": wall.isoformat(" ", "minutes"),
            "second": wall.replace(fold=1).isoformat(" ", "minutes"),
        }
    )
