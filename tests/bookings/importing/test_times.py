"""Dates and times in columns of their own, and the order of day and month."""

import pytest

from bookings.importing.models import ImportSettings
from tests.bookings.importing.files import departures, leads, one, read
from tests.factories import local

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("column", ["Vluchtdatum", "Datum"])
@pytest.mark.parametrize("clock", ["22:35", "22.35", "22,35", "10:35 PM", "2235", "22.35.00"])
def test_date_and_time_in_two_columns(column, clock):
    assert departures(read({column: "3-4-2048", "flight_time": clock})) == ["2048-04-03 22:35"]


@pytest.mark.parametrize(
    ("cells", "remedy"),
    [
        ({"flight_date": "2048-05-14", "flight_time": ""}, "a date and a time"),
        ({"flight_date": "2048-05-14 00:00", "flight_time": ""}, "a date and a time"),
        ({"flight_date": "", "flight_time": "09:40"}, "a date and a time"),
        ({"date": "2048-05-14", "flight_time": "9"}, "a date and a time"),
        ({"date": "2048-05-14", "flight_time": "9.5"}, "decimal hours"),
        ({"date": "2048-05-14", "flight_time": "0,40278"}, "as a number"),
        ({"date": "2048-02-30", "flight_time": "09:40"}, "no such date"),
        ({"date": "2048-03-29", "flight_time": "02:30"}, "skip"),
        ({"date": "2048-10-25", "flight_time": "02:30"}, "twice"),
        ({"date": "2048-05-14", "flight_time": "07:10-09:45"}, "two times"),
        ({"date": "2048-05-14 22:00", "flight_time": "01:40"}, "a time of its own"),
        ({"flight_date": "2048-05-15"}, "differs from the date column"),
        # The flight may leave after midnight, so its date says nothing about the airport time.
        ({"flight_date": "2048-05-14", "flight_time": "", "airport_time": "23:30"}, "a date and"),
        ({"date": "2048-05-14", "flight_time": "01:30", "airport_time": "23:30"}, "after the"),
    ],
)
def test_two_columns_leave_nothing_to_guess(cells, remedy):
    (refusal,) = read(cells).refusals
    assert remedy in refusal.remedy


def test_an_airport_time_takes_the_date_of_its_flight_or_its_own():
    assert one(airport_time="06:00").airport_time == local("2048-05-14 06:00")
    booking = one(airport_date="13-5-2048", airport_time="23:00")
    assert booking.airport_time == local("2048-05-13 23:00")


def test_a_date_column_may_hold_the_time_too():
    reading = read({"flight_date": "14-5-2048 9:40"}, without=["flight_time"])
    assert departures(reading) == ["2048-05-14 09:40"]


def test_zeros_that_a_spreadsheet_dropped_come_back_where_the_column_shows_minutes():
    def file(*clocks):
        return read(*({"date": "2048-05-14", "flight_time": clock} for clock in clocks))

    assert [d[-5:] for d in departures(file("22.35", "9.3", "7"))] == ["22:35", "09:30", "07:00"]
    assert len(file("9.25", "9.5", "9.75").refusals) == 3
    assert len(file("14,33", "7,67", "6,17").refusals) == 3


@pytest.mark.parametrize("column", ["date", "flight_date"])
@pytest.mark.parametrize(
    "cell", ["2048-05-13T22:00:00.000Z", "2048-05-14T00:00:00Z", "2048-05-14T00:00:00+02:00"]
)
def test_a_date_that_was_exported_as_its_midnight(column, cell):
    assert departures(read({column: cell, "flight_time": "09:40"})) == ["2048-05-14 09:40"]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Flight time (mm/dd/yyyy hh:mm)", "4/3/2048 09:40"),
        ("Vluchttijd dd-mm-jjjj", "3/4/2048 9:40 AM"),
        ("Flight time (UTC)", "2048-04-03 07:40"),
        ("flight_time_utc", "2048-04-03 07:40"),
        ("flight_time_utc", "2048-04-03 09:40+02:00"),
    ],
)
def test_a_column_name_that_says_how_it_is_written(title, cell):
    assert departures(read({title: cell}, without=["flight_time"])) == ["2048-04-03 09:40"]


@pytest.mark.parametrize(("chosen", "slip", "month"), [("day", "6/22", 2), ("month", "22/6", 1)])
def test_one_slip_does_not_turn_a_file_whose_order_was_chosen(chosen, slip, month):
    rows = ({"flight_time": f"{day}/2048 09:00"} for day in ("1/2", slip))
    reading = read(*rows, date_order=chosen)
    assert [booking.airport_time.month for booking in leads(reading)] == [month]
    assert ["order chosen" in refusal.remedy for refusal in reading.refusals] == [True]


@pytest.mark.parametrize(
    ("setting", "chosen", "other", "month"),
    [
        ("day", "", "5/5/2048", 4),
        ("month", "", "5/5/2048", 3),
        ("day", "month", "5/5/2048", 3),
        ("month", "day", "5/5/2048", 4),
        ("month", "", "14/5/2048", 4),
        ("day", "", "5/14/2048", 3),
        ("month", "", "5-14-2048", 3),
        ("day", "day", "5/5/2048 9:00 AM", 4),
    ],
)
def test_the_choice_and_the_file_overrule_the_setting(setting, chosen, other, month):
    ImportSettings(date_order=setting).save()
    other += "" if ":" in other else " 09:00"
    reading = read({"flight_time": "3/4/2048 09:00"}, {"flight_time": other}, date_order=chosen)
    assert reading.refusals == []
    assert leads(reading)[0].airport_time.month == month
    assert ("month first" in "".join(reading.notes)) == (month == 3)
