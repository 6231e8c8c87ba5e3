"""A workbook's cells as the text that a CSV file would hold, with dates in ISO form."""

import re
from datetime import datetime, timedelta
from decimal import Decimal

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import from_ISO8601, to_excel

from bookings.importing.sheet_xml import plain
from bookings.importing.tables import NO_RESULT, DateCell

DAY = 86_400
LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', re.I)
ZEROS = re.compile(r"(0{1,30})(?:\.(0+))?")
# Excel allows no longer number format.
LONGEST_FORMAT = 255
# Excel keeps no more digits than this.
DIGITS = 15


class Cells:
    def __init__(
        self, strings: list[str], formats: list[str], epoch: datetime, calculated: bool
    ) -> None:
        self._strings, self._epoch, self._calculated = strings, epoch, calculated
        self._formats = {
            str(style): (is_date_format(code), LITERALS.sub("", code).split(";")[0].lower())
            for style, code in enumerate(code[:LONGEST_FORMAT] for code in formats)
        }

    def read(self, kind: str, style: str, stored: str, formula: bool) -> str:
        # Programs that cannot calculate leave a formula's result out, or write 0.
        if formula and kind == "n" and (not stored or (stored == "0" and not self._calculated)):
            return NO_RESULT
        if not stored:
            return ""
        if kind == "s":
            if (position := int(stored)) < 0:
                raise IndexError("Python would count from the end.")
            return self._strings[position]
        if kind == "b":
            return "TRUE" if stored in ("1", "true") else "FALSE"
        is_date, code = self._formats.get(style, (False, ""))
        if kind == "d":
            days = to_excel(from_ISO8601(stored), self._epoch)
            return from_serial(days, self._epoch, shows_time="h" in code)
        if kind != "n":
            return plain(stored)
        if is_date:
            return from_serial(float(stored), self._epoch, shows_time="h" in code)
        return _number(stored, code)


def from_serial(days: float, epoch: datetime, *, shows_time: bool) -> str:
    """A date without a time stays so: midnight is never filled in."""
    if not 0 <= days < 100_000:
        return "#NUM!"
    # To the second, because 09:40 is stored as a little less or more.
    moment = epoch + timedelta(seconds=round(days * DAY))
    clock = f"{moment:%H:%M:%S}".removesuffix(":00")
    if days <= 1:
        return clock if moment.date() == epoch.date() else "24:00"
    day = f"{moment:%Y-%m-%d}"
    return DateCell(f"{day} {clock}" if shows_time or clock != "00:00" else day)


def _number(stored: str, code: str) -> str:
    number = Decimal(f"{float(stored):.{DIGITS}g}")
    if not number.is_finite():
        return "#NUM!"
    if abs(number) >= 10**DIGITS:
        return f"{number:.5E}"
    whole, _point, decimals = f"{number:f}".partition(".")
    # A format such as 000000 or 0.00 shows zeros that belong to the value: 001008, 22.30.
    if number >= 0 and (zeros := ZEROS.fullmatch(code)):
        whole = whole.zfill(len(zeros[1]))
        decimals = decimals.ljust(min(len(zeros[2] or ""), 2), "0")
    return f"{whole}.{decimals}" if decimals else whole
