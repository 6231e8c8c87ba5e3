"""Dates as people write them, and whether a file has the day or the month first."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.importing.errors import CellError

DAY_FIRST, MONTH_FIRST = "day", "month"
MONTH_NAMES = [
    *("jan january januari", "feb february februari", "mar march mrt maart", "apr april"),
    *("may mei", "jun june juni", "jul july juli", "aug august augustus", "sep sept september"),
    *("oct october okt oktober", "nov november", "dec december"),
]
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
DAY_NAMES = [
    *("mon monday ma maandag", "tue tues tuesday di dinsdag", "wed wednesday wo woensdag"),
    *("thu thur thurs thursday do donderdag", "fri friday vr vrijdag"),
    *("sat saturday za zaterdag", "sun sunday zo zondag"),
]
WEEKDAYS = {name: number for number, names in enumerate(DAY_NAMES) for name in names.split()}

YEAR = r"(?P<year>\d{4}|\d\d)"
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|e)?"
WEEKDAY = rf"(?:(?P<weekday>{'|'.join(WEEKDAYS)})\.?,? )?"
REST = r"(?:(?:t|,? (?:om |at |- )?)(?P<rest>\d.*))?"
FORMS = [
    re.compile(WEEKDAY + form + REST, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        # 10.35.00 is a time of day.
        r"(?!\d\d?\.\d\d\.00)(?P<day>\d\d?)(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)" + YEAR,
        DAY + r"[- /](?P<month>[a-z]+)\.?,?[- /]" + YEAR,
        r"(?P<month>[a-z]+)\.? " + DAY + ",? " + YEAR,
        r"(?P<year>20\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
    )
]
NUMERIC = FORMS[1]
PATTERN = re.compile(
    r"\b(?:(?:(?P<month>mm?\W?dd?)|(?P<day>dd?\W?mm?))\W?[yj]{2,4}|[yj]{4}\W?mm\W?dd)\b", re.I
)
HALF = re.compile(r"\d ?[ap]\.?m\b")


class Dated(NamedTuple):
    day: date
    # What follows the date in its cell.
    rest: str


def order_in(title: str) -> str:
    """What a column's name says, such as "Date (mm/dd/yyyy)"."""
    match = PATTERN.search(title)
    return "" if not match else MONTH_FIRST if match["month"] else DAY_FIRST if match["day"] else ""


def plain(cell: str) -> str:
    return " ".join(cell.lower().split())


def as_date(text: str) -> re.Match[str] | None:
    """The parts of a `plain` text that begins with a date, whether or not that date exists."""
    return next((match for form in FORMS if (match := form.fullmatch(text))), None)


class DateReader:
    """Reads one file's dates. What was `chosen` for it holds; what it shows beats the `setting`."""

    def __init__(self, cells: Iterable[str], this_year: int, chosen: str, setting: str) -> None:
        texts = [plain(cell) for cell in cells]
        dates = [match for text in texts if (match := NUMERIC.fullmatch(text))]
        day_first = any(int(date["month"]) <= 12 < int(date["day"]) for date in dates)
        month_first = any(int(date["day"]) <= 12 < int(date["month"]) for date in dates)
        # Only the American form has slashes: one slip in 3-14-2028 must not turn a whole file.
        slashes = all(date["mark"] == "/" for date in dates)
        told = (chosen or setting) == MONTH_FIRST
        self._chosen = chosen
        if chosen:
            self.month_first, self.in_doubt = told, False
        elif day_first or month_first:
            self.month_first = month_first and (told or (slashes and not day_first))
            self.in_doubt = month_first and (day_first or not self.month_first)
        else:
            self.month_first = told
            american = slashes and any(HALF.search(text) for text in texts)
            self.in_doubt = american and not told
        self.this_year, self.notes = this_year, []
        if dates and self.month_first and not self.in_doubt:
            self.notes.append(_("Dates were read with the month first: 3/4 is 4 March."))
        elif dates and (told or not day_first) and not self.in_doubt:
            self.notes.append(_("Dates were read with the day first: 3/4 is 3 April."))

    def read(self, cell: str) -> Dated | None:
        """None if the cell does not begin with a date."""
        if not (match := as_date(plain(cell))):
            return None
        try:
            day = date(*self._parts(match))
        except CellError:
            raise
        except ValueError:
            raise CellError(_("There is no such date. Check the day and the month.")) from None
        if match["weekday"] and WEEKDAYS[match["weekday"]] != day.weekday():
            raise CellError(_("This date is on another day of the week. Check both."))
        return Dated(day, match["rest"] or "")

    def year_first(self, cell: str) -> str:
        """The cell as it reads the same in any other file, even if there is no such date."""
        match = NUMERIC.fullmatch(plain(cell))
        try:
            year, month, day = self._parts(match) if match else (0, 0, 0)
        except CellError:
            return cell
        if not match or month > 12:
            return cell
        return f"{match['weekday'] or ''} {year}-{month:02}-{day:02} {match['rest'] or ''}".strip()

    def _parts(self, match: re.Match[str]) -> tuple[int, int, int]:
        year, day = int(match["year"]), int(match["day"])
        month = int(match["month"]) if match["month"].isdigit() else MONTHS.get(match["month"], 0)
        if match.re is NUMERIC and self.in_doubt and max(day, month) <= 12 and day != month:
            raise CellError(
                _(
                    "This file leaves open whether day or month is first. "
                    "Write it as 2028-03-14, or choose the order of dates."
                )
            )
        if match.re is NUMERIC and self.month_first:
            day, month = month, day
        if match.re is NUMERIC and self._chosen and day <= 12 < month:
            raise CellError(
                _("This date is not in the order chosen for this file. Write it as 2028-03-14.")
            )
        if len(match["year"]) == 2:
            year += 2000
            # Otherwise 28-03-14 would quietly be a day in 2014.
            if not self.this_year - 1 <= year <= self.this_year + 3:
                raise CellError(_("Write the year with four digits."))
        if not 2000 <= year < 2100:
            raise CellError(_("Check the year."))
        return year, month, day
