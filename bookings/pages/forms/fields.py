"""Dates, times and coordinates as they are typed during a phone call."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Any, NamedTuple

from django import forms
from django.utils import dates, translation
from django.utils import timezone as current
from django.utils.translation import gettext_lazy as _

from bookings.checking import EARLIEST, LATEST
from bookings.models import Language

DAYS_AHEAD = {"today": 0, "vandaag": 0, "tomorrow": 1, "morgen": 1, "overmorgen": 2}
# A date without a year that has only just passed is more likely a slip than meant for next year.
JUST_PASSED = timedelta(days=31)
# One or two bare digits are no time: they may be half of one.
CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2})(?:[:.,uh ]?(?P<minute>[0-9]{2})|(?= ?[apuh]))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uur|u|h)?(?: (?P<zone>[a-z]{3,5}|[+-][0-9]{2,4}))?"
)
DEGREES = r"(-?[0-9]{1,3}[.,][0-9]+)"


class DayField(forms.DateField):
    """Day before month. Without a year, it is the next such day."""

    input_formats = ["%d %m %Y", "%d %m %y", "%Y %m %d"]
    default_error_messages = {
        "invalid": _("Write a date that exists, such as 14-3 or 14 Mar 2028.")
    }

    def to_python(self, value: Any) -> date | None:
        text = str(value or "").strip().lower()
        if not text:
            return None
        if text in DAYS_AHEAD:
            return current.localdate() + timedelta(days=DAYS_AHEAD[text])
        parts = _date_parts(text)
        day = _next_such_day(parts) if len(parts) == 2 else super().to_python(" ".join(parts))
        if not day or not EARLIEST.year <= day.year < LATEST.year:
            raise forms.ValidationError(self.error_messages["invalid"])
        return day


def _date_parts(text: str) -> list[str]:
    if packed := re.fullmatch(r"([0-9]{2})([0-9]{2})([0-9]{2}|[0-9]{4})?", text):
        return [part for part in packed.groups() if part]
    parts = re.findall(r"[0-9]+|[^0-9\s,./-]+", text)
    if len(parts) > 1 and parts[0].isalpha():
        parts[0], parts[1] = parts[1], parts[0]
    if len(parts) > 1 and parts[1].isalpha():
        parts[1] = _month(parts[1])
    return parts


def _month(word: str) -> str:
    for language in Language.values:
        with translation.override(language):
            for number, name in dates.MONTHS.items():
                if word == dates.MONTHS_3[number] or (word[2:] and name.lower().startswith(word)):
                    return str(number)
    return word


def _next_such_day(parts: list[str]) -> date | None:
    earliest = current.localdate() - JUST_PASSED
    for year in (earliest.year, earliest.year + 1):
        try:
            day = date(year, int(parts[1]), int(parts[0]))
        except (ValueError, OverflowError):
            continue
        if day >= earliest:
            return day
    return None


class Clock(NamedTuple):
    at: time
    # Such as CEST. It tells which is meant on a night that the clocks change.
    zone: str

    def on(self, day: date) -> datetime:
        """On the broker's clock, given in UTC. Raises ValidationError unless there is just one."""
        wall = datetime.combine(day, self.at, current.get_current_timezone())
        readings = {
            str(reading.tzname()): reading.replace(tzinfo=timezone(offset)).astimezone(UTC)
            for reading in (wall, wall.replace(fold=1))
            if (offset := reading.utcoffset()) is not None
        }
        if self.zone in readings:
            return readings[self.zone]
        (old, first), *others = readings.items()
        if not others and not self.zone:
            return first
        if not others:
            message = _("The clocks are on %(old)s on this day. Give the time on that clock.")
            raise forms.ValidationError(message, params={"old": old})
        new, second = others[0]
        if first < second:
            message = _(
                "%(time)s comes twice on this night, as the clocks go back. "
                "Type %(time)s %(old)s for the first, or %(time)s %(new)s for the second."
            )
        else:
            message = _(
                "The clocks skip %(time)s on this night. Check the ticket. If it is right, "
                "type %(time)s %(old)s for the old clock, or %(time)s %(new)s for the new."
            )
        words = {"time": f"{self.at:%H:%M}", "old": old, "new": new}
        raise forms.ValidationError(message, params=words)


class ClockField(forms.Field):
    def to_python(self, value: Any) -> Clock | None:
        text = " ".join(str(value or "").lower().split())
        if not text:
            return None
        if match := CLOCK.fullmatch(text):
            hour, minute, half = int(match["hour"]), int(match["minute"] or 0), match["half"]
            if minute < 60 and (1 <= hour <= 12 if half else hour < 24):
                hour = hour % 12 + 12 * (half == "p") if half else hour
                return Clock(time(hour, minute), (match["zone"] or "").upper())
        raise forms.ValidationError(_("Write a time of day, such as 940, 09:40 or 21.40."))


class CoordinatesField(forms.Field):
    def to_python(self, value: Any) -> tuple[float, float] | None:
        text = str(value or "").strip()
        if not text:
            return None
        if not (match := re.fullmatch(rf"{DEGREES}[\s,;]+{DEGREES}", text)):
            raise forms.ValidationError(_("Write latitude and longitude, such as 52.0886, 5.1174."))
        lat, lon = (float(degrees.replace(",", ".")) for degrees in match.groups())
        return lat, lon
