"""Which of a file's columns is which."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field
from difflib import get_close_matches

from django.utils.translation import gettext as _

from bookings.importing.columns import ADDED, GOES_WITH, NAMES, NEEDED, key
from bookings.importing.errors import shorten
from bookings.importing.tables import Table
from bookings.importing.values import CANCELLED, YES_NO

CLOCK = re.compile(r"\d:\d\d|\d{2}\s+\d\d?\.\d\d$")
OF_A_TIME = re.compile(r"time|tijd|depart|arriv|vertrek|aankomst|landing")


@dataclass
class Choices:
    """What the user has said about a file. All else is recognised, or asked."""

    date_order: str = ""
    # By `column_ids`: the column's meaning, or "" to leave it out.
    columns: dict[str, str] = field(default_factory=dict)
    # By the name of a column that the file lacks: the value for all its new bookings.
    fixed: dict[str, str] = field(default_factory=dict)


@dataclass
class Header:
    titles: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    fixed: dict[str, str] = field(default_factory=dict)
    # The positions of unknown columns that the user has said nothing about, with what each may be.
    unknown: dict[int, list[str]] = field(default_factory=dict)
    # Why no row can be read yet.
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def lacking(self) -> list[str]:
        """What a new booking needs and the file does not give."""
        given = self.positions.keys() | self.fixed.keys()
        return [group[0] for group in NEEDED if not given.intersection(group)]

    def label(self, position: int) -> str:
        title = self.titles[position]
        return f"“{shorten(title)}”" if title else str(position + 1)


def column_ids(titles: list[str]) -> dict[str, int]:
    """Each column's position, by a name that outlasts another order or letter case."""
    seen: Counter[str] = Counter()
    ids = {}
    for position, title in enumerate(titles):
        if title not in ADDED:
            seen[name := key(title)] += 1
            ids[name if name and seen[name] == 1 else f"{name}#{seen[name]}"] = position
    return ids


def fingerprint(titles: list[str]) -> str:
    return hashlib.sha256(" ".join(sorted(column_ids(titles))).encode()).hexdigest()


def read_header(table: Table, choices: Choices) -> Header:
    """An unknown column is left out by name, unless leaving it out could misread a booking."""
    header, unread = Header(table.titles), {}
    for column, position in column_ids(table.titles).items():
        name = choices.columns.get(column, NAMES.get(key(table.titles[position])))
        if not name:
            unread[position] = column in choices.columns
        elif (first := header.positions.setdefault(name, position)) != position:
            header.faults.append(
                _("The columns %(one)s and %(other)s both mean %(name)s. Leave one out.")
                % {"one": header.label(first), "other": header.label(position), "name": name}
            )
    _judge_unread(table, header, unread)
    for name, others in GOES_WITH.items():
        if name in header.positions and not header.positions.keys() & others:
            header.faults.append(
                _("Column %(label)s needs a column that is missing: %(others)s.")
                % {"label": header.label(header.positions[name]), "others": _(" or ").join(others)}
            )
    for name, value in choices.fixed.items():
        group = next((group for group in NEEDED if name in group), (name,))
        if not header.positions.keys() & group:
            header.fixed[name] = value
            note = _("The file has no %(name)s column. New bookings get: %(value)s.")
            header.notes.append(note % {"name": name, "value": shorten(value)})
    if table.rivals:
        sheets = ", ".join(f"“{shorten(name)}”" for name in (table.sheet, *table.rivals))
        header.faults.append(_("Several sheets hold bookings: %s. Choose one at a time.") % sheets)
    if header.faults or "reference" in header.lacking:
        header.faults += missing(header)
    return header


def missing(header: Header) -> list[str]:
    return [_("A column is missing: %s.") % name for name in header.lacking]


def _judge_unread(table: Table, header: Header, unread: dict[int, bool]) -> None:
    left_out = []
    for position, on_purpose in unread.items():
        cells = {line.cell(position) for line in table.lines} - {""}
        title, label = table.titles[position], header.label(position)
        if not cells and not title:
            continue
        cancels = not header.positions.keys() & {"status", "cancelled"} and any(
            cell.casefold() in CANCELLED for cell in cells
        )
        if on_purpose and cancels:
            header.notes.append(_("Column %s marks cancellations, but is left out.") % label)
        elif not on_purpose:
            meant = ["status"] if cancels else _may_be(title, cells, header.positions)
            header.unknown[position] = meant
        if header.unknown.get(position):
            header.faults.append(
                _("Column %(label)s is not known. If it is %(meant)s, say so; else leave it out.")
                % {"label": label, "meant": _(" or ").join(header.unknown[position])}
            )
        else:
            left_out.append(label)
    if left_out:
        header.notes.append(_("Columns that are not read: %s.") % ", ".join(left_out))


def _may_be(title: str, cells: set[str], found: dict[str, int]) -> list[str]:
    """The absent columns that this one looks like, by its spelling or by what is in it."""
    absent = [spelling for spelling, name in NAMES.items() if name not in found and name != "date"]
    spelt = key(title)[:60]
    # The nearest name may be one that the file has: "flight time 2" is no misspelt flight_date.
    close = get_close_matches(spelt, NAMES, n=1, cutoff=0.8)
    if close and close[0] in absent:
        return [NAMES[close[0]]]
    if (cells and OF_A_TIME.search(spelt)) or any(CLOCK.search(cell) for cell in cells):
        return [name for name in ("flight_time", "airport_time") if name not in found]
    if "intercontinental" not in found and cells and all(key(cell) in YES_NO for cell in cells):
        return ["intercontinental"] if found.keys() & {"flight_time", "flight_date"} else []
    return []
