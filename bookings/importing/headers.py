"""Which of a file's columns is which."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from bookings.importing.columns import ADDED, GOES_WITH, NEEDED, key, recognised
from bookings.importing.errors import shorten
from bookings.importing.tables import Table
from bookings.importing.unknown import Risk, cancels, holds_returns, risk_of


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
    # The positions of unknown columns that the user has said nothing about.
    unknown: dict[int, Risk | None] = field(default_factory=dict)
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
    header, unread, known = Header(table.titles), {}, recognised(table.titles)
    for column, position in column_ids(table.titles).items():
        name = choices.columns.get(column, known[position])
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
        risk = None
        if not on_purpose:
            risk = header.unknown[position] = risk_of(title, cells, header.positions)
        elif cancels(cells, header.positions):
            header.notes.append(_("Column %s marks cancellations, but is left out.") % label)
        elif holds_returns(title, cells):
            header.notes.append(_("Column %s describes returns, which are not booked.") % label)
        if risk:
            meant = _(" or ").join(risk.may_be)
            header.faults.append(risk.message % {"label": label, "meant": meant})
        else:
            left_out.append(label)
    if left_out:
        header.notes.append(_("Columns that are not read: %s.") % ", ".join(left_out))
