"""The numbers and times in a file of trips. Each reader raises CellError."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from bookings.importing.clocks import Clock, moment, read_clock
from bookings.importing.dates import DateReader, plain
from bookings.importing.errors import CellError
from scheduling.insight.calibration.columns import KM, METRES, MILES, MINUTES, PLACES, SECONDS

DECIMAL = re.compile(r"[+-]?(\d{1,9}(\.\d*)?|\.\d+)([Ee][+-]?\d{1,2})?")
GROUPED = re.compile(r"([1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
# No trip is so short, so here 1.234 is over a thousand.
THOUSANDS = {"seconds", "metres"}
# A cell may repeat its column's unit, but not have another.
UNITS = {
    name: {*units.split(",")}
    for name, units in {
        **dict.fromkeys(["minutes", "stop_minutes"], MINUTES),
        **dict.fromkeys(PLACES, "°"),
        "seconds": f"{SECONDS},s",
        "km": KM,
        "metres": f"{METRES},m",
        "miles": MILES,
    }.items()
}
WITH_UNIT = re.compile(r"(.*\d)\s?([a-z°]+)", re.I)
DAY = timedelta(days=1)

When = tuple[date | None, Clock]


def number(cell: str, column: str) -> float:
    cell = unicodedata.normalize("NFKC", cell)
    if (parts := WITH_UNIT.fullmatch(cell)) and parts[2].lower() in UNITS.get(column, ()):
        cell = parts[1]
    if column in THOUSANDS and (grouped := GROUPED.fullmatch(cell)):
        cell = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    cell = cell.replace(",", ".").replace("−", "-")
    if not DECIMAL.fullmatch(cell):
        raise CellError
    return float(cell)


class Times:
    """Starts and ends, with or without a date. Those without an offset are on `zone`'s clock."""

    def __init__(self, cells: Iterable[str], zone: ZoneInfo, order: str) -> None:
        self._zone = zone
        self._dates = DateReader(cells, datetime.now(zone).year, order, "")

    def read(self, cell: str) -> When:
        day, rest = self._dates.read(cell) or (None, plain(cell))
        if not (clock := read_clock(rest, stamp=day is not None)):
            raise CellError
        return day, clock

    def minutes(self, start: When, end: When) -> float:
        if start[0] and end[0]:
            taken = moment(end[0], end[1], self._zone) - moment(start[0], start[1], self._zone)
        else:
            taken = (end[1].since_midnight - start[1].since_midnight) % DAY
        return taken.total_seconds() / 60
