"""Workbooks that no spreadsheet writes, and that would be misread or fill the memory."""

import io
import zipfile

import pytest

from bookings.importing import workbook as reader
from bookings.importing.errors import FileError
from bookings.importing.files import read_table
from tests.bookings.importing.files import patched, saved, workbook

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
ROW_END = b"</row></sheetData>"


@pytest.fixture(scope="module")
def book():
    return saved(workbook({}, {}))


CHANGES = {
    "one row number twice": (SHEET, b'<row r="3"', b'<row r="2"', "damaged"),
    "a row above the header": (SHEET, b'<row r="3"', b'<row r="-3"', "damaged"),
    "a cell twice": (SHEET, ROW_END, b'<c r="A3"><v>1</v></c>' + ROW_END, "damaged"),
    "deep nesting": (SHEET, ROW_END, b"<a>" * 200 + b"</a>" * 200 + ROW_END, "damaged"),
    "a huge tag": (SHEET, ROW_END, b'<a b="%s"/>' % (b"x" * 3_000_000) + ROW_END, "damaged"),
    "a huge cell": (SHEET, ROW_END, b"<c><v>%s</v></c>" % (b"1" * 140_000) + ROW_END, "Shorten"),
    "a long sheet name": (BOOK, b'name="Sheet"', b'name="%s"' % (b"x" * 201), "damaged"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_it_is_refused(book, change):
    part, old, new, cause = CHANGES[change]
    with pytest.raises(FileError, match=cause):
        read_table(patched(book, lambda xml: xml.replace(old, new), part))


@pytest.mark.parametrize("packing", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_packing_that_unpacks_without_limit_is_refused(book, packing):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file, "w", packing) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name))
    with pytest.raises(FileError, match="unusual kind"):
        read_table(file.getvalue())


def test_a_text_counts_for_each_cell_that_shows_it(monkeypatch):
    monkeypatch.setattr(reader, "MAX_TEXT_MB", 1)
    book = workbook({"name": "x" * 30_000}, *[{}] * 40)
    assert len(read_table(saved(book)).lines) == 41
    book.active.merge_cells("H2:H42")
    with pytest.raises(FileError, match="more than 1 MB of text"):
        read_table(saved(book))


def test_a_cell_is_neither_padded_without_end_nor_looked_up_backwards():
    cells = reader.Cells(["first", "last"], ["0" * 10**6, "[" * 10**6], None, True)
    assert cells.read("n", "0", "7", False) == "7"
    with pytest.raises(IndexError):
        cells.read("s", "0", "-1", False)
