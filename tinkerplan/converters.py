"""Days in addresses. Use `DAY` in a route to give its view a `day`."""

from datetime import date

from django.urls import register_converter


def parse_day(text: str) -> date:
    day = date.fromisoformat(text)
    # Pages count days forwards and back, which overflows at the ends of the calendar.
    if not 1900 <= day.year <= 9000:
        raise ValueError(f"{text} is out of range")
    return day


class DateConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return parse_day(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DateConverter, "date")
DAY = "<date:day>"
