"""What offices keep in their files beside one booking a row."""

import pytest
from openpyxl.styles import Font

from bookings.importing.errors import MappingError
from bookings.importing.files import read_table
from bookings.importing.forms import ColumnsForm
from bookings.importing.headers import Choices
from bookings.importing.mappings import layout_of
from bookings.models import Booking
from tests.bookings.importing.files import (
    leads,
    one,
    read,
    read_file,
    saved,
    store,
    table,
    workbook,
)

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"AM/PM": "PM"}, "holds AM and PM"),
        ({"Time zone": "UTC"}, "gives a time zone"),
        ({"Retourdatum": "21-5-2048"}, "describes a return"),
        ({"Return flight": "XX102"}, "describes a return"),
        ({"Kinderen": "2"}, "on top of the passengers"),
        ({"Golftassen": "1"}, "large or medium or small or special"),
        ({"Annuleringsdatum": "1-5-2048"}, "If it is cancelled"),
        ({"Nr.": "12"}, "If it is house_number"),
        ({"Departure date": "2048-05-20"}, "If it is flight_date"),
    ],
)
def test_a_column_that_could_change_the_booking_is_asked_about(cells, reason):
    with pytest.raises(MappingError, match=reason):
        read(cells)
    layout = layout_of(read_table(table(cells).encode()), Choices())
    assert [field.initial for _column, field, _may_be in ColumnsForm(layout).columns()][-1] == ""
    assert len(read(cells, columns={layout["columns"][-1]["id"]: ""}).drafts) == 1


@pytest.mark.parametrize(
    "cells",
    [{"Ophaaltijd": "06:15"}, {"Kinderen": "0"}, {"Golftassen": "nee"}, {"Retourdatum": ""}],
)
def test_a_column_that_changes_nothing_is_only_named(cells):
    assert read(cells).notes == [f"Columns that are not read: “{next(iter(cells))}”."]


def test_children_come_on_top_of_adults_or_when_the_user_says_so():
    party = {"Volwassenen": "2", "Kinderen": "3", "Baby's": "1"}
    assert one(without=["passengers"], **party).passengers == 6
    assert leads(read({"Kinderen": "3"}, columns={"kinderen": "children"}))[0].passengers == 5


def test_suitcases_of_no_stated_size_are_large():
    assert one(without=["luggage"], Koffers="2", Handbagage="geen").bags == (2, 0, 0, 0)


def test_the_date_of_a_cancellation_cancels():
    store(read({}, {}))
    store(read({"Geannuleerd": "1-5-2048 10:00"}, {"Geannuleerd": "0000-00-00"}))
    assert list(Booking.objects.values_list("status", flat=True)) == ["cancelled", "active"]


def test_totals_headings_and_footers_are_named_and_passed_over():
    titles, first, second = table({}, {}).splitlines()
    lines = [titles, "Donderdag 14 mei", first, "Subtotaal,,2,8", "15-5-2048", second]
    reading = read_file("\n".join([*lines, "Totaal:,,4,16", "Afgedrukt op 1-5-2048"]).encode())
    assert (list(reading.drafts), reading.refusals) == ([3, 6], [])
    assert reading.notes[0].endswith("totals, headings or footers: rows 2, 4, 5, 7, 8.")


@pytest.mark.parametrize("line", ["A-9", "20480514", "Total Tours,to,AMS", "Ma Verzonnen"])
def test_a_broken_booking_is_no_heading(line):
    assert list(read_file(f"{table()}{line}\n".encode()).refused) == [3]


def test_struck_through_rows_get_a_note():
    book = workbook({}, {}, {})
    book.active["A3"].font, book.active["A4"].font = Font(strike=True), Font(strike=False)
    assert read_file(saved(book)).notes == ["Struck-through text was read like any other: row 3."]
