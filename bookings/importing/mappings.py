"""Remembering what was said about a set of column names, and showing it to be said again."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from bookings.importing.columns import recognised
from bookings.importing.errors import shorten
from bookings.importing.headers import Choices, column_ids, fingerprint, read_header
from bookings.importing.models import Mapping
from bookings.importing.tables import Table
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User

SAMPLES, SAMPLED_ROWS = 3, 200


def remembered(table: Table) -> Choices:
    """Says so in the table's notes if there is anything."""
    mapping = Mapping.objects.filter(fingerprint=fingerprint(table.titles)).first()
    if not mapping:
        return Choices()
    table.notes.append(_("The columns were read as last chosen for a file with these names."))
    return Choices(date_order=mapping.date_order, columns=mapping.columns, fixed=mapping.fixed)


@transaction.atomic
def remember(titles: list[str], choices: Choices, user: User) -> None:
    said = {name: getattr(choices, name) for name in ("date_order", "columns", "fixed")}
    mapping, new = Mapping.objects.update_or_create(said, fingerprint=fingerprint(titles))
    audit.record(user, "added" if new else "changed", mapping, name="Import columns", after=said)


def layout_of(table: Table, choices: Choices) -> dict[str, Any]:
    """What the page of columns shows, in plain values."""
    header, columns = read_header(table, choices), []
    known = recognised(table.titles)
    for column, position in column_ids(table.titles).items():
        cells = dict.fromkeys(line.cell(position) for line in table.lines[:SAMPLED_ROWS])
        risk = header.unknown.get(position)
        columns.append(
            {
                "id": column,
                "title": shorten(table.titles[position]) or _("Column %d") % (position + 1),
                "samples": [shorten(cell, 40) for cell in cells if cell][:SAMPLES],
                "meaning": choices.columns.get(column, known[position]),
                "unknown": position in header.unknown,
                "risky": bool(risk),
                "may_be": risk.may_be if risk else [],
            }
        )
    return {
        "titles": table.titles,
        "columns": columns,
        "sheet": table.sheet,
        "sheets": table.sheets,
        "date_order": choices.date_order,
        "fixed": choices.fixed,
    }
