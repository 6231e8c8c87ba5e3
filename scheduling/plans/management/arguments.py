from argparse import ArgumentTypeError
from datetime import date


def day(text: str) -> date:
    try:
        value = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date such as 2027-03-10") from None
    if not 1901 <= value.year <= 2199:
        raise ArgumentTypeError(f"{text!r} is not between the years 1901 and 2199")
    return value
