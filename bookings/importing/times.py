"""A row's times, from one column or two. Nothing that is left out is filled in."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from bookings.importing.clocks import MIDNIGHT, Clock, moment, read_clock
from bookings.importing.columns import TIMES, words
from bookings.importing.dates import NUMERIC, DateReader, order_in, plain
from bookings.importing.errors import CellError
from bookings.importing.row import Row
from bookings.importing.tables import DateCell

TRAVEL = (*TIMES, "date")
DATED = (*TRAVEL, "booked_at")
PAIRS = {"flight_time": "flight_date", "airport_time": "airport_date"}
DATES = (*PAIRS.values(), "date")
SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
STAMP = re.compile(r"\dt\d", re.I)
NUMBER = re.compile(r"(\d\d?)(?:[.,](\d+))?", re.ASCII)


class Written(NamedTuple):
    day: date | None = None
    clock: Clock | None = None


class TimeReader:
    """Reads one file's times, in the light of all of them."""

    def __init__(
        self, rows: Sequence[Row], zone: ZoneInfo, epoch: datetime | None, chosen: str, setting: str
    ) -> None:
        self.zone, self._epoch = zone, epoch
        names = [name for name in DATED if rows and name in rows[0]]
        cells = {name: {row[name] for row in rows} - {""} for name in names}
        this_year = datetime.now(zone).year
        titles = {name: rows[0].header.titles[rows[0].header.positions[name]] for name in names}
        chosen = chosen or next(filter(None, map(order_in, titles.values())), "")
        self._in_utc = {name for name in names if {"utc", "gmt"} & set(words(titles[name]))}
        self.dates = DateReader(set().union(*cells.values()), this_year, chosen, setting)
        self._numbers = {name: _kind_of_numbers(cells[name]) for name in names if name in PAIRS}
        self._swapped = {name for name in names if epoch and _half_converted(cells[name])}

    def read(self, row: Row) -> dict[str, datetime | None]:
        """The flight's time and the airport time, as far as the file has columns for them."""
        cells = {name: row.read(name, self._written, name) for name in TIMES if name in row}
        if None in cells.values():
            return {}
        found = {
            name: _joined(row, name, cells.get(name) or Written(), cells.get(dated) or Written())
            for name, dated in PAIRS.items()
            if name in row or dated in row
        }
        # A date is borrowed only between two times, so that their order shows a midnight between.
        days = [day for day, clock in found.values() if day and clock]
        clocks = [clock for _day, clock in found.values()]
        times: dict[str, datetime | None] = {}
        for name, (day, clock) in found.items():
            if clock and not day:
                day = days[0] if days else self._general_date(row, clocks)
            times[name] = None
            if day and clock:
                times[name] = row.read(name, self._moment, day, clock)
            elif (clock and "date" not in row.refusals) or (day and (row[name] or not any(clocks))):
                row.refuse(name if name in row else PAIRS[name], _no_time())
            elif name not in row:
                del times[name]
            if clock == MIDNIGHT:
                row.doubts.append(_("The time is midnight, which a date without a time also shows"))
        return times

    def booked_at(self, cell: str) -> datetime | None:
        """Only its date counts, so a time that the clocks repeat does no harm."""
        day, clock = self._written(cell, "booked_at")
        if cell and not day:
            raise CellError(_("Write a date, such as 2028-03-14."))
        if day and clock:
            with suppress(CellError):
                return moment(day, clock, self.zone)
        return datetime.combine(day, time.min, self.zone) if day else None

    def portable(self, cell: str, name: str) -> str:
        """The cell as it reads the same without the rest of its file."""
        with suppress(CellError):
            return self.dates.year_first(self._from_number(cell, name))
        return cell

    def _moment(self, _cell: str, day: date, clock: Clock) -> datetime:
        return moment(day, clock, self.zone)

    def _general_date(self, row: Row, clocks: list[Clock | None]) -> date | None:
        day, clock = row.read("date", self._written, "date") or Written()
        if clock not in (None, MIDNIGHT, *clocks):
            remedy = _(
                "This has a time of its own, so it may be another day. Write the date alone."
            )
            row.refuse("date", remedy)
            return None
        return day

    def _written(self, cell: str, name: str) -> Written:
        if not cell:
            return Written()
        if name in self._swapped and isinstance(cell, DateCell) and cell[5:7] != cell[8:10]:
            raise CellError(
                _(
                    "The spreadsheet took only some of this column for dates, so it may have "
                    "swapped day and month here. Check it, and write all as 2028-03-14."
                )
            )
        text = self._from_number(cell, name)
        dated = self.dates.read(text)
        rest = dated.rest if dated else plain(text)
        clock = read_clock(rest, stamp=bool(STAMP.search(text))) if rest else None
        if (rest and not clock) or not (dated or name in PAIRS):
            raise CellError(_no_time() if name in PAIRS else _("Write a date, such as 2028-03-14."))
        if clock and name in self._in_utc and clock.offset is None and not clock.zone:
            clock = clock._replace(offset=timedelta())
        if dated and clock and clock.offset is not None and name in DATES:
            return self._exported_date(dated.day, clock)
        return Written(dated.day if dated else None, clock)

    def _exported_date(self, day: date, clock: Clock) -> Written:
        """Programs export a date as its midnight: that of the broker, written in UTC, or UTC's."""
        local = moment(day, clock, self.zone).astimezone(self.zone)
        if local.time() == time.min:
            return Written(local.date(), MIDNIGHT)
        return Written(day, clock if clock.since_midnight else MIDNIGHT)

    def _from_number(self, cell: str, name: str) -> str:
        """What a spreadsheet has made a number of, written as a date or time again."""
        number, kind = NUMBER.fullmatch(cell), self._numbers.get(name)
        if SERIAL.fullmatch(cell) or (number and kind == "days"):
            # A text file has only the digits that were shown, and does not say when day 1 was.
            if not self._epoch:
                raise CellError(
                    _("This date was saved as a number. Format the column as date and time.")
                )
            exact = self._epoch + timedelta(seconds=round(float(cell.replace(",", ".")) * 86_400))
            if number:
                return f"{exact:%H:%M:%S}"
            return f"{exact:%Y-%m-%d}" if cell.isdigit() else f"{exact:%Y-%m-%d %H:%M:%S}"
        if number and kind == "minutes":
            return f"{number[1]}:{number[2] or '':0<2}"
        if number and kind == "unclear":
            raise CellError(_("This column may hold decimal hours. Write times as 09:40."))
        return cell


def _joined(row: Row, name: str, timed: Written, dated: Written) -> Written:
    """A date column that shows midnight has no time in it."""
    own_clock = dated.clock if dated.clock != MIDNIGHT else None
    if (timed.day and dated.day and timed.day != dated.day) or (
        timed.clock and own_clock and timed.clock != own_clock
    ):
        row.refuse(name, _("This differs from the date column. Check both."))
    return Written(timed.day or dated.day, timed.clock or own_clock)


def _no_time() -> str:
    return _("Write a date and a time, such as 2028-03-14 09:40, or have a column for each.")


def _kind_of_numbers(cells: set[str]) -> str:
    """What the bare numbers in a time column are: a spreadsheet turns 22.30 into 22.3."""
    numbers = [(int(m[1]), m[2] or "") for cell in cells if (m := NUMBER.fullmatch(cell))]
    decimals = {digits for _whole, digits in numbers}
    if all(whole == 0 for whole, _digits in numbers) and any(len(d) > 2 for d in decimals):
        return "days"
    if any(len(digits) > 2 or (len(digits) == 2 and digits >= "60") for digits in decimals):
        return "unclear"
    # Quarters and halves prove nothing: 9.25 and 9.5 may be decimal hours.
    if any(len(digits) == 2 and digits not in ("00", "25", "50") for digits in decimals):
        return "minutes"
    return "unclear" if any(len(digits) == 1 for digits in decimals) else ""


def _half_converted(cells: set[str]) -> bool:
    """A spreadsheet set to the other order makes dates of what it can, and leaves 14/3 as text."""
    made = [cell for cell in cells if isinstance(cell, DateCell)]
    left = [match for cell in cells if (match := NUMERIC.fullmatch(plain(cell)))]
    return (
        bool(left)
        and all(max(int(match["day"]), int(match["month"])) > 12 for match in left)
        and all(int(cell[8:10]) <= 12 for cell in made)
    )
