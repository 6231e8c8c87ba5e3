"""A month is the date of its first day. Use `MONTH` in a route to give its view a `month`."""

from datetime import date, timedelta

from django.urls import register_converter

from tinkerplan.broker.clock import today
from tinkerplan.converters import parse_day
from tinkerplan.wording.formats import dated


def month_of(day: date) -> date:
    return day.replace(day=1)


def this_month() -> date:
    return month_of(today())


def month_after(month: date) -> date:
    return month_of(month + timedelta(days=31))


def month_before(month: date) -> date:
    return month_of(month - timedelta(days=1))


def last_day(month: date) -> date:
    return month_after(month) - timedelta(days=1)


def month_name(month: date) -> str:
    return dated(month, "F Y")


class MonthConverter:
    regex = "[0-9]{4}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return parse_day(f"{value}-01")

    def to_url(self, value: date | str) -> str:
        return str(value)[: len("2000-01")]


register_converter(MonthConverter, "month")
MONTH = "<month:month>"
