"""Which of a file's columns is which."""

import re
from difflib import get_close_matches
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.importing.columns import NAMES, NEEDED, key
from bookings.importing.decoding import Table
from bookings.importing.errors import FileError, shorten
from bookings.importing.values import YES_NO

MAX_COLUMNS = 200
CLOCK = re.compile(r"\d:\d\d|\d{2}\s+\d\d?\.\d\d$")
CANCELLED = {"cancelled", "canceled", "geannuleerd", "annulering"}


class Header(NamedTuple):
    titles: list[str]
    positions: dict[str, int]
    notes: list[str]


def read_header(table: Table) -> Header:
    """An unknown column is left out by name, unless leaving it out could misread a booking."""
    titles = list(table.header.cells)
    while not titles[-1]:
        titles.pop()
    if len(titles) > MAX_COLUMNS:
        raise FileError(_("The file has more than %(most)d columns.") % {"most": MAX_COLUMNS})
    positions: dict[str, int] = {}
    unknown, faults, left_out = [], [], []
    for position, title in enumerate(titles):
        name = NAMES.get(key(title))
        if name is None:
            unknown.append(position)
        elif positions.setdefault(name, position) != position:
            faults.append(
                _("The columns “%(one)s” and “%(other)s” both mean %(name)s. Remove one.")
                % {"one": shorten(titles[positions[name]]), "other": shorten(title), "name": name}
            )
    for position in unknown:
        cells = {line.cells[position] for line in table.lines if position < len(line.cells)} - {""}
        label = f"“{shorten(titles[position])}”" if titles[position] else str(position + 1)
        if meant := _may_be(titles[position], cells, positions):
            faults.append(
                _("Column %(label)s is not known. If it is %(meant)s, name it so; else remove it.")
                % {"label": label, "meant": _(" or ").join(meant)}
            )
        elif cells and CANCELLED & {key(titles[position]), *map(str.casefold, cells)}:
            faults.append(
                _(
                    "Column %(label)s marks cancellations, which an import cannot make. "
                    "Remove the cancelled rows and the column."
                )
                % {"label": label}
            )
        elif cells or titles[position]:
            left_out.append(label)
    faults += _missing(positions)
    notes = []
    if left_out:
        notes.append(_("Columns that are not known, and not read: %s.") % ", ".join(left_out))
    if faults:
        raise FileError("\n".join(faults + notes))
    if "flight_time" in positions and "intercontinental" not in positions:
        notes.append(_("There is no intercontinental column, so no new booking counts as one."))
    return Header(titles, positions, notes)


def _may_be(title: str, cells: set[str], found: dict[str, int]) -> list[str]:
    """The absent columns that this one looks like, by its spelling or by what is in it."""
    absent = [spelling for spelling, name in NAMES.items() if name not in found]
    if close := get_close_matches(key(title), absent, n=1, cutoff=0.8):
        return [NAMES[close[0]]]
    if any(CLOCK.search(cell) for cell in cells):
        return [name for name in ("flight_time", "airport_time") if name not in found]
    if "intercontinental" not in found and cells and all(key(cell) in YES_NO for cell in cells):
        return ["intercontinental"]
    return []


def _missing(found: dict[str, int]) -> list[str]:
    groups = [group for group in NEEDED if not found.keys() & group]
    if ("lat" in found) != ("lon" in found):
        groups.append(("lon",) if "lat" in found else ("lat",))
    return [_("A column is missing: %s.") % _(" or ").join(group) for group in groups]
