"""Figures, money and dates as people write them, in the active language."""

import re
from datetime import date

from django.utils import dateformat

from tinkerplan.wording.languages import is_dutch

SWAPPED = str.maketrans(",.", ".,")


def local_figure(english: str) -> str:
    """1,234.5 is 1.234,5 in Dutch."""
    return english.translate(SWAPPED) if is_dutch() else english


def figure(value: float, places: int = 0) -> str:
    # Adding zero turns a rounded -0.0 into 0.0.
    return local_figure(f"{round(value, places) + 0:,.{places}f}").replace("-", "−")


def exact(value: object) -> str:
    """With the decimals that it has. Text is taken to be a figure in English."""
    return local_figure(f"{value:.10g}" if isinstance(value, float) else str(value))


def with_euro(amount: str) -> str:
    """Before a figure that is already written, and after its sign."""
    digits = amount.lstrip("+−-")
    space = "\N{NO-BREAK SPACE}" * is_dutch()
    return f"{amount.removesuffix(digits)}€{space}{digits}"


def local_pattern(pattern: str) -> str:
    """Django gives a short month a capital, which it does not have in Dutch."""
    return re.sub(r"(?<!\\)M", "b", pattern) if is_dutch() else pattern


def dated(day: date, pattern: str = "D j M") -> str:
    return dateformat.format(day, local_pattern(pattern))
