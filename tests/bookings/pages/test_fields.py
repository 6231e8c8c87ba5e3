from datetime import date, time

import pytest
from django.forms import ValidationError
from django.utils import timezone

from bookings.pages.forms.fields import ClockField, CoordinatesField, DayField
from tests.factories import ZONE, local


@pytest.fixture(autouse=True)
def brokers_clock():
    with timezone.override(ZONE):
        yield


@pytest.mark.parametrize(
    ("day", "spellings"),
    [
        ("2028-03-14", "14-3|14/03|14.3.|14 3|1403|140328|14032028|14-3-28|2028-03-14|14mrt"),
        ("2028-03-14", "14 Mar|14 maart 2028|March 14, 2028"),
        ("2028-04-03", "3/4|3-4-2028|0304"),
        ("2028-05-01", "1 mei|1 May"),
        ("2028-10-01", "1 okt|1 oct."),
        ("2028-02-29", "29-2"),
        ("2028-01-11", "tomorrow|Morgen"),
        # Only just passed, and so questioned rather than moved on by a year.
        ("2028-01-09", "9-1"),
        ("2027-12-31", "31-12"),
        ("2028-12-01", "1-12"),
    ],
)
def test_dates(day, spellings):
    assert {DayField().clean(text) for text in spellings.split("|")} == {date.fromisoformat(day)}


def test_what_is_no_date():
    wrong = "14|112|3/14|3/14/2028|30-2|29-2-2029|14 ma|14-3-202|14-3-9999|1-2-3-4|mei|-|²-3"
    for text in [*wrong.split("|"), "9" * 30 + "-3"]:
        with pytest.raises(ValidationError, match="Write a date"):
            DayField().clean(text)


@pytest.mark.parametrize(
    ("at", "spellings"),
    [
        ("09:40", "940|0940|9:40|09.40|9,40|9 40|9u40|9h40|9:40 AM|9.40 uur"),
        ("21:40", "2140|9:40pm|940 p.m."),
        ("09:00", "9u|9 uur|9am|900"),
        ("00:05", "005|0005|12:05 am"),
        ("12:05", "1205|12:05 pm"),
        ("01:30", "130"),
    ],
)
def test_times(at, spellings):
    assert {ClockField().clean(t).at for t in spellings.split("|")} == {time.fromisoformat(at)}


def test_what_is_no_time():
    for text in ["9", "21", "9:4", "960", "24:00", "13pm", "0:30 am", "09400", "noon", "9 cet"]:
        with pytest.raises(ValidationError, match="Write a time"):
            ClockField().clean(text)


@pytest.mark.parametrize(
    ("day", "text", "meant"),
    [
        ("2028-10-29", "230 cest", "2028-10-29T02:30+02:00"),
        ("2028-10-29", "02:30 CET", "2028-10-29T02:30+01:00"),
        ("2028-03-26", "02:30 CET", "2028-03-26T03:30+02:00"),
        ("2028-03-26", "02:30 CEST", "2028-03-26T01:30+01:00"),
        ("2028-10-29", "03:00", "2028-10-29T03:00+01:00"),
    ],
)
def test_when_the_clocks_change_the_user_says_which(day, text, meant):
    assert ClockField().clean(text).on(date.fromisoformat(day)) == local(meant)


@pytest.mark.parametrize(
    ("day", "text", "message"),
    [
        ("2028-10-29", "230", "Type 02:30 CEST for the first, or 02:30 CET for the second"),
        ("2028-10-29", "230 UTC", "comes twice"),
        ("2028-03-26", "230", "The clocks skip 02:30"),
        ("2028-07-01", "940 CET", "The clocks are on CEST"),
    ],
)
def test_an_unclear_time_is_refused(day, text, message):
    with pytest.raises(ValidationError, match=message):
        ClockField().clean(text).on(date.fromisoformat(day))


def test_coordinates():
    for text in ("52.09, 5.12", "52,09 5,12", "52,09;5,12"):
        assert CoordinatesField().clean(text) == (52.09, 5.12)
    for text in ("52,5", "nan, nan", "52.09"):
        with pytest.raises(ValidationError):
            CoordinatesField().clean(text)
