import pytest

from bookings.importing.errors import FileError
from bookings.importing.files import read_table, weigh
from bookings.importing.limits import MAX_BYTES, MAX_ROWS
from tests.bookings.importing.files import leads, read, read_file, table

pytestmark = pytest.mark.django_db

ENCODINGS = [
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "cp1252",
    "mac_roman",
    "cp850",
]
HEAD, BODY = table().split("\r\n", 1)
SAVED = {
    **{encoding: table().encode(encoding) for encoding in ENCODINGS},
    **{f"separator {mark!r}": table(separator=mark).encode() for mark in ";\t|"},
    "sep line": f"sep=;\n{table(separator=';')}".encode(),
    "title and empty rows": f"Export, March\n,,,\n{HEAD}\n\n{BODY},,,\n".encode(),
    "capitals and spaces": f"{HEAD.upper().replace('_', ' ').replace(',', ', ')}\n{BODY}".encode(),
    "old Mac lines": table().replace("\r\n", "\r").encode(),
    "header repeated": f"{HEAD}\n{BODY}{HEAD}\n".encode(),
    "loose accents": table().replace("ë", "e\u0308").encode(),
    "totals": f"{table()}Totaal,,2,8\n".encode(),
    "code fence": f"```csv\n{table()}```\n".encode(),
    "protected zero": table({"phone": '="0612345678"'}).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_reads_the_same_however_it_was_saved(way):
    reading = read_file(SAVED[way])
    assert reading.refusals == []
    assert [(b.reference, b.name, b.address, b.phone, b.luggage) for b in leads(reading)] == [
        ("A-1", "Zoë Verzonnen", "Fabellaan 1, achter", "+31612345678", 8)
    ]


@pytest.mark.parametrize("sign", "\xa0€–—“”…•°’É")
def test_windows_signs_are_not_taken_for_letters_of_another_code_page(sign):
    (booking,) = leads(read_file(table({"notes": f"a{sign}" * 9 + "a"}).encode("cp1252")))
    assert (booking.name, booking.notes) == ("Zoë Verzonnen", f"a{sign}" * 9 + "a")


STRAY = table({"name": "@"}, {}, {"name": "#"}).replace("Fabellaan 1, achter", "F").replace('"', "")
UNREADABLE = {
    "empty": (b"\n", "empty"),
    "cut-off workbook": (b"PK\x03\x04rest", "damaged.*Save As"),
    "old Excel": (b"\xd0\xcf\x11\xe0rest", "XLS.*Save As"),
    "password": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    "web page called XLS": (b"<html><table><tr><td>a,b", "web page.*Save As"),
    "PDF": (b"%PDF-1.7", "PDF"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
    "no header": (BODY.encode(), "No row of column names"),
    "only a header": (HEAD.encode(), "no bookings"),
    "two encodings": (table().encode() + BODY.encode("cp1252"), "Line 3 is damaged"),
    "a NUL": (table({"name": "a\0b"}).encode(), "Line 2 is damaged"),
    "other script": (table({"name": "王小明先生"}).encode("gbk"), "encoding is not"),
    "open quote": (f'{HEAD}\n{BODY}"A-2,to'.encode(), "Row 3 has a quotation mark"),
    "swallowed rows": (STRAY.replace("@", '"').replace("#", '"').encode(), "Row 2 has a quotation"),
    "column twice": (table({"Naam": "x"}).encode(), "“name” and “Naam” both mean"),
    "column missing": (table(without=["luggage"]).encode(), "missing: luggage"),
    "no reference": (table(without=["reference"]).encode(), "missing: reference"),
    "lat alone": (table({"lat": "52"}).encode(), "missing: lon"),
    "special luggage beside LU": (table({"special": "1"}).encode(), "missing: large or"),
    "cancellations": (table({"Fase": "Geannuleerd"}).encode(), "“Fase” is not known.*status"),
}


@pytest.mark.parametrize("fault", UNREADABLE)
def test_an_unreadable_file_gets_its_cause(fault):
    data, cause = UNREADABLE[fault]
    with pytest.raises(FileError, match=cause):
        read_file(data)


@pytest.mark.parametrize(
    ("meant", "written"),
    [
        ("flight_time", "flihgt_time"),
        ("airport_time", "airprot_time"),
        ("airport_time", "be there by"),
        ("intercontinental", "intercontinetal"),
        ("intercontinental", "outside Europe"),
        ("flight_time", "Tijd"),
        ("phone", "phonee"),
    ],
)
def test_a_misspelt_column_is_named_and_never_defaulted(meant, written):
    text = table({"airport_time": "2048-05-14 06:00"}).replace(meant, written, 1)
    with pytest.raises(FileError, match=f"“{written}” is not known. If it is {meant}"):
        read_file(text.encode())


def test_a_column_of_no_concern_is_named_and_left_out():
    reading = read({"Price": "89,50", "Printed": "2048-01-02 10:00"})
    assert len(reading.drafts) == 1
    assert reading.notes == ["Columns that are not read: “Price”, “Printed”."]


def test_a_row_filled_only_in_such_a_column_is_empty():
    reading = read_file(f"{table({'Price': '89'})}{',' * 15}0".encode())
    assert (len(reading.drafts), reading.refusals) == (1, [])


def test_a_row_with_only_what_was_dragged_down_is_named_and_not_read():
    reading = read_file(f"{table()},to,AMS,,,no,,,-,,,,,0,economic".encode())
    assert (len(reading.drafts), reading.refusals) == (1, [])
    assert reading.notes[0].endswith("place or time: row 3.")


def test_rows_are_numbered_as_in_a_spreadsheet():
    text = "Title\n\n" + table({"address": "two\nlines"}, {"passengers": "0"}) + "The end\n"
    assert [refusal.row for refusal in read_file(text.encode()).refusals] == [5, 6]


def test_an_unquoted_separator_is_not_read_as_shifted_cells():
    (refusal,) = read_file(table().replace('"', "").encode()).refusals
    assert "more cells" in refusal.remedy


def test_limits_hold_before_any_row_is_understood(django_assert_num_queries):
    full = f"{HEAD}\n" + "x\n" * MAX_ROWS
    assert len(read_table(full.encode()).lines) == MAX_ROWS
    with django_assert_num_queries(0):
        with pytest.raises(FileError, match="more than 100,000 rows"):
            weigh(f"{full}x\n".encode())
        with pytest.raises(FileError, match="larger than 20 MB"):
            weigh(b" " * (MAX_BYTES + 1))


def test_a_misspelt_time_column_stops_a_file_of_changes_too():
    with pytest.raises(FileError, match=r"“Vertrek” is not known. If it is flight_time"):
        read_file(b"reference,passengers,Vertrek\nA-1,2,22.35")


def test_columns_can_have_any_name_once_the_user_says_what_they_are():
    names = HEAD.split(",")
    text = "Export\n" + ",".join(f"Veld {n}" for n in range(len(names))) + f"\n{BODY}"
    columns = {f"veld{n}": name for n, name in enumerate(names)}
    assert leads(read_file(text.encode(), columns=columns))[0].phone == "+31612345678"


def test_a_column_that_is_left_out_on_purpose_still_shows_its_cancellations():
    reading = read({"Fase": "Cancelled"}, columns={"fase": ""})
    assert "Column “Fase” marks cancellations, but is left out." in reading.notes
