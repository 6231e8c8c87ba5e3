"""Made-up files for the import tests."""

import csv
import io

from bookings.importing.reading import read_bookings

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


def read(*changes, **options):
    return read_bookings(table(*changes, **options).encode())


def one(**cells):
    reading = read(cells)
    assert reading.refusals == []
    return reading.bookings[0]
