import csv
import io
import random

import openpyxl
import pytest

from bookings.importing.files import read_table
from bookings.importing.headers import fingerprint
from bookings.importing.refused import as_csv, as_xlsx, refused_rows
from bookings.importing.tables import clean
from tests.bookings.importing.files import departures, read_file, table

pytestmark = pytest.mark.django_db

RISKY = ["=1+1", "+31612345678", "-", "@A1", "001008", "'s-Gravenhage", "'=A1", "a;=1", "_x000D_"]


def rows_of(data):
    return refused_rows(read_table(data).titles, read_file(data))


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
def test_every_value_comes_back_as_it_was(write):
    chance = random.Random(1)
    texts = ["".join(chance.choices("='+-@0 1a\",;_x\n\x1b", k=4)) for _ in range(500)]
    values = RISKY + [text for text in texts if clean(text) == text]
    rows = [["reference", "name", "notes"], *(["A", value, "z"] for value in values)]
    # A line break with this many separators would be taken for a stray quote.
    rows = [row for row in rows if "\n" not in row[1] or row[1].count(",") < 2]
    assert [line.cells for line in read_table(write(rows)).lines] == rows[1:]


def test_no_cell_is_a_formula():
    (cells,) = csv.reader(io.StringIO(as_csv([RISKY]).decode("utf-8-sig")))
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@", "0"))]
    sheet = openpyxl.load_workbook(io.BytesIO(as_xlsx([RISKY]))).active
    assert {cell.data_type for cell in sheet[1]} == {"s"}


def test_the_file_says_what_to_mend_and_keeps_its_mapping_however_often_it_comes_back():
    data = table({}, {"passengers": "0", "airport": "?"}).encode()
    head, row = rows_of(data)
    assert row[0] == "3"
    assert "airport: Write one of" in row[1]
    assert "passengers: Write a whole number" in row[1]
    assert rows_of(as_xlsx([head, row])) == [head, ["2", *row[1:]]]
    assert fingerprint(head) == fingerprint(read_table(data).titles)


def test_a_date_keeps_its_meaning_without_the_rows_that_showed_the_order():
    data = table({"flight_time": "3/14/2048 9:00"}, {"flight_time": "3/4/2048 9:00", "class": "?"})
    mended = as_csv(rows_of(data.encode())).replace(b'"?"', b"comfort")
    assert departures(read_file(mended)) == ["2048-03-04 09:00"]
