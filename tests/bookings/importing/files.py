"""Made-up files for the import tests."""

import csv
import io
import zipfile

import openpyxl

from bookings.importing import storing
from bookings.importing.files import read_table
from bookings.importing.headers import Choices
from bookings.importing.reading import read_bookings
from tests.factories import ZONE

ROW = {
    "reference": "A-1",
    "direction": "to",
    "airport": "AMS",
    "flight": "XX101",
    "flight_time": "2048-05-14 09:40",
    "intercontinental": "no",
    "airport_time": "",
    "name": "Zoë Verzonnen",
    "phone": "0612345678",
    "address": "Fabellaan 1, achter",
    "postcode": "3811 AA",
    "city": "Amersfoort",
    "passengers": "2",
    "luggage": "8",
    "class": "economic",
}


def table(*changes, separator=",", without=()):
    """A row for each dict of changes to ROW."""
    rows = [ROW | {"reference": f"A-{n}"} | row for n, row in enumerate(changes or [{}], 1)]
    names = [name for name in {k: 0 for row in rows for k in row} if name not in without]
    text = io.StringIO()
    writer = csv.DictWriter(text, names, delimiter=separator, extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def workbook(*changes, without=()):
    """Like `table`, with cells of any type."""
    rows = [ROW | {"reference": f"A-{n}"} | row for n, row in enumerate(changes or [{}], 1)]
    names = [name for name in {k: 0 for row in rows for k in row} if name not in without]
    book = openpyxl.Workbook()
    book.active.append(names)
    for row in rows:
        cells = [row.get(name, "") for name in names]
        book.active.append([cell[0] if isinstance(cell, tuple) else cell for cell in cells])
        for column, cell in enumerate(cells, 1):
            if isinstance(cell, tuple):
                book.active.cell(book.active.max_row, column).number_format = cell[1]
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def patched(data, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with one part's bytes changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", 8) as new:
        assert change(old.read(part)) != old.read(part)
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def read_file(data, sheet="", **choices):
    return read_bookings(read_table(data, sheet), Choices(**choices))


def read(*changes, without=(), **choices):
    return read_file(table(*changes, without=without).encode(), **choices)


def leads(reading):
    return [draft.lead for draft in reading.drafts.values()]


def one(without=(), **cells):
    reading = read(cells, without=without)
    assert reading.refusals == []
    return leads(reading)[0]


def departures(reading):
    assert reading.refusals == []
    return [f"{b.flight.scheduled.astimezone(ZONE):%Y-%m-%d %H:%M}" for b in leads(reading)]


def store(reading, user=None):
    """Returns the counts: new, changed, unchanged, cancelled."""
    assert reading.refusals == []
    storing.quote(reading)
    storing.store(reading, user)
    return storing.count(reading.outcome)
