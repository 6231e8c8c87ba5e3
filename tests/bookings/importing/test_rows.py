from datetime import UTC, datetime

import pytest
import time_machine

from tests.bookings.importing.files import leads, one, read
from tests.factories import ZONE

pytestmark = pytest.mark.django_db


def departures(reading):
    return [f"{b.flight.scheduled.astimezone(ZONE):%Y-%m-%d %H:%M%z}" for b in leads(reading)]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2028-04-03T22:35:00", "2028-04-03 22:35+0200"),
        ("3-4-2028 22.35", "2028-04-03 22:35+0200"),
        ("03/04/28 22:35", "2028-04-03 22:35+0200"),
        ("3 apr. 2028 22u35", "2028-04-03 22:35+0200"),
        ("April 3, 2028 10:35 PM", "2028-04-03 22:35+0200"),
        ("maandag 3 april 2028 om 22.35 uur", "2028-04-03 22:35+0200"),
        ("Mon, 3rd April 2028, 10 p.m.", "2028-04-03 22:00+0200"),
        ("20280403T2235", "2028-04-03 22:35+0200"),
        ("2028-04-03 12:05 am", "2028-04-03 00:05+0200"),
        ("2028-04-03 24:00", "2028-04-04 00:00+0200"),
        ("2028-04-03T20:35:00.000Z", "2028-04-03 22:35+0200"),
        ("2028-04-03T16:05-04:30", "2028-04-03 22:35+0200"),
        ("2028-04-03 16:05:00-04:30", "2028-04-03 22:35+0200"),
        ("2028-04-03 16:05 UTC-04:30", "2028-04-03 22:35+0200"),
        ("2028-10-29 02:30 CEST", "2028-10-29 02:30+0200"),
        ("2028-10-29 02:30 CET", "2028-10-29 02:30+0100"),
        ("4/13/2028 10:35 PM", "2028-04-13 22:35+0200"),
        ("2028-10-29 02:30+02:00", "2028-10-29 02:30+0200"),
        ("2028-10-29 02:30+01:00", "2028-10-29 02:30+0100"),
        ("2028-03-26 02:30+01:00", "2028-03-26 03:30+0200"),
    ],
)
@time_machine.travel(datetime(2028, 1, 1, tzinfo=UTC))
def test_times(cell, expected):
    assert departures(read({"flight_time": cell})) == [expected]


def test_the_file_decides_whether_the_month_is_first():
    def file(*cells):
        return read(*({"flight_time": f"{cell} 09:00"} for cell in cells))

    assert departures(file("3/4/2048", "14/3/2048"))[0].startswith("2048-04-03")
    assert departures(file("3/4/2048", "3/14/2048"))[0].startswith("2048-03-04")
    assert [r.row for r in file("3/4/2048", "3/14/2048", "14/3/2048").refusals] == [2, 3]
    assert [r.row for r in file("3-4-2048", "3-14-2048").refusals] == [2, 3]


@pytest.mark.parametrize(
    ("column", "cell", "remedy"),
    [
        ("flight_time", "", "Give the flight's date and time"),
        ("flight_time", "2048-05-14", "a date and a time"),
        ("flight_time", "14.05.2048", "a date and a time"),
        ("flight_time", "09:40", "a date and a time"),
        ("flight_time", "2048-05-14 09:40 EST", "a date and a time"),
        ("flight_time", "2048-05-14 09:40 CET", "on CEST"),
        ("flight_time", "14-5-2048 07:10-09:45", "two times"),
        ("flight_time", "2048-05-14 22:35 -0610", "two times"),
        ("direction", "naar huis", "To or Back"),
        ("direction", "naar Eindhoven", "To or Back"),
        ("flight_time", "46826,40278", "as a number"),
        ("flight_time", "2048-02-30 09:40", "no such date"),
        ("flight_time", "2048-05-14 24:10", "no such time"),
        ("flight_time", "2048-05-14 13:10 AM", "no such time"),
        ("flight_time", "28-03-14 09:40", "four digits"),
        ("flight_time", "0001-01-01 00:00", "Check the year"),
        ("flight_time", "3/4/2048 9:40 AM", "day or month"),
        ("flight_time", "2028-03-26 02:30", "skip"),
        ("airport_time", "2028-10-29 02:30", "2028-10-29 02:30+02:00 or 2028-10-29 02:30+01:00"),
        ("airport_time", "2048-05-15 07:00", "after the flight leaves"),
        ("airport_time", "soon", "a date and a time"),
        ("airport_time", "#N/A", "spreadsheet's error"),
        ("name", "#REF!", "spreadsheet's error"),
        ("flight_time", "Monday 14 May 2048 09:40", "another day of the week"),
        ("reference", "A~2", "part of a split party"),
        ("status", "maybe", "Active or Cancelled"),
        ("language", "xx", "nl or en"),
        ("booked_at", "yesterday", "Write a date"),
        ("house_number", "12-jan", "made a date"),
        ("reference", "", "reference of its own"),
        ("reference", "1,23457E+11", "rounded"),
        ("direction", "both", "To or Back"),
        ("airport", "Düsseldorf", "Write one of AMS"),
        ("airport", "Brussels South Charleroi", "Write one of AMS"),
        ("airport", "", "Write one of AMS"),
        ("intercontinental", "?", "yes or no"),
        ("passengers", "0", "from 1 to 999"),
        ("passengers", "2,5", "whole number"),
        ("luggage", "", "from 0 to"),
        ("luggage", "1.000", "whole number"),
        ("class", "", "Comfort, Economic"),
        ("phone", "6,12346E+08", "rounded"),
        ("phone", "06123", "one phone number"),
        ("phone", "0612345678 work", "one phone number"),
        ("email", "nobody", "e-mail address"),
    ],
)
def test_a_bad_cell_gets_row_column_value_and_remedy(column, cell, remedy):
    reading = read({}, {column: cell})
    (refusal,) = reading.refusals
    assert refusal[:3] == (3, column, cell)
    assert remedy in refusal.remedy
    assert len(reading.drafts) == 1


def test_every_fault_of_a_row_is_listed_and_quoted_safely():
    reading = read({"name": "x" * 201, "address": "\x1b[31m", "passengers": "many"})
    assert {r.column: r.value for r in reading.refusals} == {
        "name": "x" * 59 + "…",
        "address": " [31m",
        "passengers": "many",
    }


@pytest.mark.parametrize(
    ("cell", "code"),
    [("ams", "AMS"), ("Amsterdam Schiphol (AMS)", "AMS"), ("Luchthaven Zaventem", "BRU")],
)
def test_airports(cell, code):
    assert one(airport=cell).airport.code == code


@pytest.mark.parametrize(
    ("cell", "postcode", "expected"),
    [
        ("612345678", "3811 AA", "+31612345678"),
        ("6,12345678E+08", "3811 AA", "+31612345678"),
        ("612\u202f345\u202f678", "3811 AA", "+31612345678"),
        ("612,345,678", "3811 AA", "+31612345678"),
        ("31612345678.0", "3811 AA", "+31612345678"),
        ("+31 (0)6-1234 5678", "B-2000", "+31612345678"),
        ("0044 20 7946 0000", "3811 AA", "+442079460000"),
        # The same digits are a Belgian mobile and a Dutch landline.
        ("0475123456", "B-2000", "+32475123456"),
        ("0475123456", "3811 AA", "+31475123456"),
        ("onbekend", "3811 AA", ""),
        ("n.v.t.", "3811 AA", ""),
    ],
)
def test_phones(cell, postcode, expected):
    assert one(phone=cell, postcode=postcode, city="").phone == expected


@pytest.mark.parametrize("cell", ["12", "012", "12.0", "12,00", "1,20E+01"])
def test_whole_numbers(cell):
    assert one(luggage=cell).luggage == 12


def test_a_given_time_is_kept_and_its_flight_number_not_lost():
    booking = one(flight_time="", airport_time="2048-05-14 05:17")
    assert booking.airport_time == datetime(2048, 5, 14, 5, 17, tzinfo=ZONE)
    assert (booking.airport_time_given, booking.flight_number) == (True, "XX101")


def test_back_is_not_ready_before_landing():
    (refusal,) = read({"direction": "terug", "airport_time": "2048-05-14 09:00"}).refusals
    assert "before the flight lands" in refusal.remedy


def test_coordinates_come_first():
    booking = one(lat="51,78", lon="6.14", postcode="47533", city="Kleve")
    assert (booking.lat, booking.lon, booking.precision) == (51.78, 6.14, "given")


@pytest.mark.parametrize(("lat", "lon"), [("5.39", "52.15"), ("52.15", ""), ("inf", "5")])
def test_bad_coordinates_do_not_fall_back_on_the_postcode(lat, lon):
    (refusal,) = read({"lat": lat, "lon": lon}).refusals
    assert "lat and lon" in refusal.remedy


def test_doubtful_rows_are_taken_with_a_note():
    reading = read(
        {"postcode": ""}, {"lat": "53.2", "lon": "6.6"}, {"flight_time": "2020-1-1 9:00"}
    )
    assert [booking.precision for booking in leads(reading)] == ["town", "given", "postcode"]
    assert [note.split(": ")[1] for note in reading.notes] == ["row 2.", "row 3.", "row 4."]


def test_a_postcode_that_contradicts_its_town_is_taken_and_flagged():
    reading = read({"postcode": "9711 AA"})
    assert "Groningen" in leads(reading)[0].place_doubt
    assert reading.notes == ["The place is in doubt: row 2."]


@pytest.mark.parametrize(
    ("cells", "address"),
    [
        ({"Straat": "Fabellaan", "Huisnummer": "12"}, "Fabellaan 12"),
        ({"Straat": "Fabellaan", "Huisnummer": "12.0", "Toevoeging": "2"}, "Fabellaan 12-2"),
        ({"Straat": "Fabellaan 12", "Huisnummer": "12"}, "Fabellaan 12"),
    ],
)
def test_an_address_in_several_columns(cells, address):
    assert one(without=["address"], **cells).address == address


def test_a_name_in_several_columns():
    cells = {"Voornaam": "Nan", "Tussenvoegsel": "van", "Achternaam": "Verzonnen"}
    assert one(without=["name"], **cells).name == "Nan van Verzonnen"


def test_luggage_by_kind():
    kinds = {"large": "2", "medium": "", "Handbagage": "1", "special": "1"}
    booking = one(without=["luggage"], **kinds)
    assert (booking.luggage, booking.bags) == (14, (2, 0, 1, 1))
    assert one(luggage="", **kinds).luggage == one(luggage="14", **kinds).luggage == 14
    assert one(luggage="7", large="0").luggage == 7
    (refusal,) = read(kinds).refusals
    assert (refusal.column, refusal.remedy[:27]) == ("luggage", "The pieces add up to 14 LU.")
    assert "taken as none" in read({"large": ""}, without=["luggage"]).notes[0]


@pytest.mark.parametrize(
    ("cell", "direction"),
    [("Naar Schiphol", "to"), ("van AMS", "back"), ("from Eindhoven Airport", "back")],
)
def test_a_direction_may_name_the_airport(cell, direction):
    assert one(direction=cell).direction == direction


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        ({"direction": "Retour"}, "not as a round trip"),
        ({"luggage": "1"}, "may count bags"),
        ({"airport_time": "2048-04-14 07:00"}, "over 12 hours"),
    ],
)
def test_a_likely_slip_gets_a_note(cells, note):
    reading = read({}, cells)
    assert len(reading.drafts) == 2
    assert [note in text and text.endswith("row 3.") for text in reading.notes] == [True]


def test_languages():
    reading = read(*({"Taal": cell} for cell in ("Engels", "nl_NL", "", "fr")))
    assert [booking.language for booking in leads(reading)] == ["en", "nl", "nl", "en"]
    assert "English is used: row 5" in reading.notes[0]


def test_one_value_for_a_column_that_the_file_lacks():
    fixed = {"class": "comfort", "luggage": "0", "passengers": "7"}
    reading = read(without=["class", "luggage"], fixed=fixed)
    (booking,) = leads(reading)
    assert (booking.promise.name, booking.luggage, booking.passengers) == ("comfort", 0, 2)
    assert "The file has no class column. New bookings get: comfort." in reading.notes
