"""Lines between and under the bookings that are none: totals, day headings and footers."""

import re

from bookings.importing.dates import DAY_NAMES, as_date, plain
from bookings.importing.tables import NO_RESULT, Line

TOTAL = re.compile(r"(sub|eind|dag|week|grand )?tota[a]?l( [^;,\t|]{1,40})?:?")
A_SUM = re.compile(rf"[-€\d\s.,]*|{NO_RESULT}")
# Not "ma" or "sun", with which a name can begin.
WEEKDAYS = [name for names in DAY_NAMES for name in names.split() if len(name) > 5]
CAPTION = re.compile(
    rf"({'|'.join(WEEKDAYS)}|week|pagina|page|afgedrukt|geprint|printed|gegenereerd|generated"
    r"|exported|geëxporteerd)([ :,][^;\t|]{1,60})?"
)


def is_aside(line: Line) -> bool:
    first, *others = [cell for cell in line.cells if cell] or [""]
    if len(first) > 100:
        return False
    text = plain(first)
    if others:
        return all(map(A_SUM.fullmatch, others)) and bool(TOTAL.fullmatch(text))
    # Digits alone may be a reference.
    return not text.isdigit() and bool(
        TOTAL.fullmatch(text) or CAPTION.fullmatch(text) or as_date(text)
    )
