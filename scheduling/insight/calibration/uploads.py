"""From a file's bytes to its trips. A bad row is left out and counted."""

import gzip
import io
import zlib
from math import nan
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from bookings.importing.columns import words
from bookings.importing.dates import order_in
from bookings.importing.errors import CellError, FileError, NoHeaderError
from bookings.importing.files import read_table
from bookings.importing.limits import MAX_BYTES, MAX_MB, check_size
from bookings.importing.tables import Line, Table
from scheduling.insight.calibration.cells import Times, number
from scheduling.insight.calibration.columns import (
    PLACES,
    STOPS,
    count_known,
    find_columns,
    quoted,
    wanted,
)
from scheduling.insight.calibration.trips import Source, Trip

GZIP = b"\x1f\x8b"
MOMENTS = ("start_time", "end_time")
KM_IN = {"km": 1, "metres": 0.001, "miles": 1.609344}
RANGES = {
    **dict.fromkeys(["from_lat", "to_lat"], (-90, 90)),
    **dict.fromkeys(["from_lon", "to_lon"], (-180, 180)),
    "stop_minutes": (0, 60),
    "passengers": (1, 99),
    "luggage": (0, 999),
}


class _RowError(ValueError):
    """Its text is the reason under which the row is counted."""


def read_trips(data: bytes, zone: ZoneInfo) -> Source:
    """Raises FileError."""
    table = _table(data)
    rows = _Rows(table, zone)
    source = Source(notes=[*table.notes, *rows.notes()])
    row = _("row %d")
    for line in table.lines:
        try:
            values = rows.values(line)
            source.add(row % line.number, rows.trip(values))
        except _RowError as error:
            source.refused[str(error)].append(row % line.number)
            continue
        if all(name in values for name in STOPS):
            source.stops.append((values["stop_minutes"], values["passengers"], values["luggage"]))
    return source


def _table(data: bytes) -> Table:
    check_size(len(data))
    if data.startswith(GZIP):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise FileError(_("The packed file is damaged or cut short. Pack it again.")) from error
        if len(data) > MAX_BYTES:
            raise FileError(_("Unpacked, the file is larger than %d MB. Split it.") % MAX_MB)
    try:
        return read_table(data, count=count_known)
    except NoHeaderError as error:
        raise FileError(f"{_('No row of column names was found.')} {wanted()}") from error


class _Rows:
    def __init__(self, table: Table, zone: ZoneInfo) -> None:
        self._titles, self._columns = table.titles, find_columns(table.titles)
        if not table.lines:
            raise FileError(_("The file has no rows under its column names."))
        for name in KM_IN.keys() & self._columns.keys():
            if not any(line.cell(self._columns[name]) for line in table.lines):
                del self._columns[name]
        timed = [self._columns[name] for name in MOMENTS if name in self._columns]
        titles = " ".join(self._titles[position] for position in timed)
        self._times = Times(
            (line.cell(position) for position in timed for line in table.lines),
            ZoneInfo("UTC") if {"utc", "gmt"} & set(words(titles)) else zone,
            order_in(titles),
        )

    def notes(self) -> list[str]:
        read = self._columns.values()
        notes = [_("Columns read: %s.") % quoted(self._titles[position] for position in read)]
        if rest := [title for at, title in enumerate(self._titles) if title and at not in read]:
            notes.append(_("Columns not read: %s.") % quoted(rest))
        return notes

    def values(self, line: Line) -> dict[str, Any]:
        if any(line.cells[len(self._titles) :]):
            raise _RowError(_("More cells than the header has"))
        values = {}
        for name, position in self._columns.items():
            if cell := line.cell(position):
                values[name] = self._value(name, cell)
            elif name not in STOPS:
                raise self._fault(_("%s is empty"), name)
        return values

    def trip(self, values: dict[str, Any]) -> Trip:
        from_lat, from_lon, to_lat, to_lon = (values[name] for name in PLACES)
        if not (from_lat or from_lon) or not (to_lat or to_lon):
            raise _RowError(_("A place is at 0, 0, as without a GPS signal"))
        km = next((values[name] * unit for name, unit in KM_IN.items() if name in values), nan)
        return Trip(from_lat, from_lon, to_lat, to_lon, self._minutes(values), km)

    def _minutes(self, values: dict[str, Any]) -> float:
        if "start_time" not in values:
            return values["minutes"] if "minutes" in values else values["seconds"] / 60
        try:
            return self._times.minutes(values["start_time"], values["end_time"])
        except CellError as error:
            raise _RowError(_("The clocks skip or repeat this time")) from error

    def _value(self, name: str, cell: str) -> Any:
        try:
            if name in MOMENTS:
                return self._times.read(cell)
            value = number(cell, name)
        except CellError as error:
            if name in MOMENTS:
                raise self._fault(_("%s is not a time such as 2028-03-14 09:40"), name) from error
            raise self._fault(_("%s is not a plain number such as 47.5"), name) from error
        if name in RANGES and not RANGES[name][0] <= value <= RANGES[name][1]:
            raise self._fault(_("%s is out of range"), name)
        return value

    def _fault(self, reason: str, name: str) -> _RowError:
        return _RowError(reason % quoted([self._titles[self._columns[name]]]))
