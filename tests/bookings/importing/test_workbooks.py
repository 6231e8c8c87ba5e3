import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from bookings.importing import limits
from bookings.importing.errors import FileError
from bookings.importing.files import read_table, weigh
from tests.bookings.importing.files import departures, leads, patched, read_file, saved, workbook

pytestmark = pytest.mark.django_db

DAY = date(2048, 5, 14)
MOMENT = datetime.combine(DAY, time(9, 40))
SERIAL = 54192 + 580 / 1440


def read_book(*rows, **options):
    return read_file(saved(workbook(*rows, **options)))


@pytest.mark.parametrize("kind", ["1900", "1904", "ISO"])
@pytest.mark.parametrize(
    "cells",
    [
        {"flight_time": MOMENT},
        {"flight_time": MOMENT - timedelta(milliseconds=2)},
        {"flight_time": (MOMENT, "h:mm")},
        {"flight_time": (MOMENT, "mm-dd-yy")},
        {"flight_date": DAY, "flight_time": time(9, 40)},
        {"flight_date": datetime.combine(DAY, time.min), "flight_time": "9.40"},
        {"flight_date": DAY, "flight_time": timedelta(hours=9, minutes=40)},
        {"flight_date": DAY, "flight_time": (9.4, "0.00")},
        {"flight_date": DAY, "flight_time": 580 / 1440},
    ],
)
def test_date_and_time_cells(cells, kind):
    book = workbook(cells)
    book.iso_dates = kind == "ISO"
    if kind == "1904":
        book.epoch = CALENDAR_MAC_1904
    assert departures(read_file(saved(book))) == ["2048-05-14 09:40"]


def test_a_date_that_lost_its_format():
    assert departures(read_book({"flight_time": SERIAL})) == ["2048-05-14 09:40"]


@pytest.mark.parametrize("cell", [DAY, 54192, time(9, 40)])
def test_half_a_time_is_not_completed(cell):
    (refusal,) = read_book({"flight_time": cell}).refusals
    assert "a date and a time" in refusal.remedy


def test_midnight_is_taken_with_a_note():
    reading = read_book({"flight_time": datetime.combine(DAY, time.min)})
    assert departures(reading) == ["2048-05-14 00:00"]
    assert "midnight" in reading.notes[0]


def test_a_column_that_the_spreadsheet_read_in_the_wrong_order():
    swapped = MOMENT.replace(month=4, day=5)
    (refusal,) = read_book({"flight_time": swapped}, {"flight_time": "14/5/2048 9:40"}).refusals
    assert (refusal.row, "swapped day and month" in refusal.remedy) == (2, True)


def test_number_cells():
    cells = {"reference": (1008, "000000"), "phone": 612345678, "postcode": 3811, "luggage": 8.0}
    (b,) = leads(read_book(cells | {"intercontinental": True, "lat": 52.15, "lon": 5.39}))
    assert (b.reference, b.phone, b.postcode, b.luggage) == ("001008", "+31612345678", "3811", 8)
    assert (b.intercontinental, b.lat, b.lon) == (True, 52.15, 5.39)
    assert "rounded" in read_book({"reference": 12345678901234567}).refusals[0].remedy


@pytest.mark.parametrize(
    ("stored", "luggage"), [(b"<v>12</v>", 12), (b"<v>0</v>", None), (b"", None)]
)
def test_a_formula_counts_only_with_its_result(stored, luggage):
    data = saved(workbook({"luggage": "=3*4"}))
    reading = read_file(patched(data, lambda xml: re.sub(rb"<v ?/>|<v></v>", stored, xml)))
    assert [booking.luggage for booking in leads(reading)] == [luggage] * bool(luggage)
    assert ["has no result" in r.remedy for r in reading.refusals] == [True] * (not luggage)


def test_sheets():
    book = workbook()
    book.create_sheet("Read me", 0).append(["Exported for", "planning"])
    old = book.copy_worksheet(book["Sheet"])
    old.title, old.sheet_state, old["A2"] = "Old", "hidden", "OLD-1"
    reading = read_file(saved(book))
    assert leads(reading)[0].reference == "A-1"
    assert reading.notes == ["Only the sheet “Sheet” was read."]
    assert leads(read_file(saved(book), "old"))[0].reference == "OLD-1"
    old.sheet_state = "visible"
    with pytest.raises(FileError, match="Several sheets hold bookings: “Sheet”, “Old”"):
        read_file(saved(book))
    with pytest.raises(FileError, match=r"no sheet “New”.*Read me, Sheet, Old"):
        read_file(saved(book), "New")


def test_merged_cells_and_hidden_rows():
    book = workbook({"intercontinental": "yes"}, {}, {})
    book.active.merge_cells("F2:F3")
    book.active.row_dimensions[4].hidden = True
    reading = read_file(saved(book))
    assert [booking.intercontinental for booking in leads(reading)] == [True, True, False]
    assert [note.split(": ")[1] for note in reading.notes] == ["row 4.", "row 3."]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1"', xml),
        lambda xml: re.sub(rb'dimension ref="[^"]*"', b'dimension ref="A1:XFD1048576"', xml),
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
)
def test_sheets_as_other_programs_write_them(change):
    reading = read_file(patched(saved(workbook({}, {})), change))
    assert departures(reading) == ["2048-05-14 09:40"] * 2


def test_text_in_runs_with_escapes():
    runs = b"<r><t>Ring_x000D_\n</t></r><r><t>twice</t></r><rPh><t>hint</t></rPh>"
    cell = b'<c r="P2" t="inlineStr"><is>' + runs + b"</is></c>"
    data = saved(workbook({"notes": "x"}))
    data = patched(data, lambda xml: re.sub(rb'<c r="P2".*?</c>', cell, xml))
    assert leads(read_file(data))[0].notes == "Ring\ntwice"


@pytest.mark.parametrize(
    "change", [lambda xml: xml[:-40], lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml]
)
def test_a_damaged_sheet_is_not_read_in_part(change):
    with pytest.raises(FileError, match="damaged"):
        read_file(patched(saved(workbook()), change))


@pytest.mark.parametrize("part", ["content.xml", "Index/Document.iwa", "xl/workbook.bin"])
def test_other_spreadsheets_get_a_remedy(part):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(part, "x")
    with pytest.raises(FileError, match=r"ODS, Numbers or XLSB.*XLSX or CSV"):
        weigh(file.getvalue())


def test_limits_hold_before_the_sheet_is_parsed(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_MB", 1)
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    data = saved(workbook())
    for not_xml, cause in (
        (b"<" * limits.MB, "Unpacked, the workbook is larger than 1 MB"),
        (b"1</v></row>" * 200, "more than 100 rows"),
    ):
        for check in weigh, read_table:
            with pytest.raises(FileError, match=cause):
                check(patched(data, lambda xml, instead=not_xml: instead))
    formatted = b'<row><c s="0"></c><c t="str"><f>""</f><v></v></c></row>' * 200 + b"</sheetData>"
    assert (
        len(read_table(patched(data, lambda x: x.replace(b"</sheetData>", formatted))).lines) == 1
    )
