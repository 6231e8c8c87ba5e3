"""Statements as CSV and XLSX."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.http import HttpResponse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from carriers.models import Carrier
from scheduling.statements.lines import Line
from scheduling.statements.months import month_name
from scheduling.statements.statement import Month, Statement
from tinkerplan.spreadsheets.cells import EUROS, Cell, Styled
from tinkerplan.spreadsheets.csv_file import write_csv
from tinkerplan.spreadsheets.sheet import Sheet
from tinkerplan.spreadsheets.xlsx_file import XLSX, write_xlsx
from tinkerplan.wording.languages import in_english

Rows = list[list[Cell]]


def download(found: Month, carrier: Carrier | None, suffix: str) -> HttpResponse:
    """One firm's statement, or all of them."""
    carriers = [carrier] if carrier else Carrier.objects.filter(pk__in=found.firms)
    statements = {each.name: found.of(each.pk) for each in carriers}
    if suffix == "csv":
        # A bookkeeping program reads it.
        with in_english():
            media, file = "text/csv; charset=utf-8", write_csv(_lines(found.month, statements))
    else:
        lines = _lines(found.month, statements)
        media, file = XLSX, write_xlsx(_sheets(found, statements, lines))
    firm = slugify(carrier.name) if carrier else ""
    state = "closed" if found.closed else "open"
    name = "-".join(filter(None, ["statement", f"{found.month:%Y-%m}", firm, state]))
    headers = {"Content-Disposition": f'attachment; filename="{name}.{suffix}"'}
    return HttpResponse(file, content_type=media, headers=headers)


def _sheets(found: Month, statements: Mapping[str, Statement], lines: Rows) -> list[Sheet]:
    state = _("closed") if found.closed else _("open")
    heading = f"{month_name(found.month)}, {state}"
    sheets = [
        Sheet(_("Totals"), _totals(statements), heading=heading),
        Sheet(_("Lines"), lines, filters=True, heading=heading),
    ]
    changes: Rows = [
        [name, line.day, line.number, line.label, _money(difference), line.explanation]
        for name, statement in statements.items()
        for line, difference in statement.changes
    ]
    if changes:
        header: list[Cell] = [_("Carrier"), _("Day"), _("Drive"), _("Status")]
        header += [_("Difference"), _("Why")]
        sheets.append(Sheet(_("Changed since closing"), [header, *changes], heading=heading))
    return sheets


def _lines(month: date, statements: Mapping[str, Statement]) -> Rows:
    """Without a row for the total, so that the column of amounts adds up to it."""
    header: list[Cell] = [_("Carrier"), _("Month"), _("Day"), _("Drive"), _("Leaves depot")]
    header += [_("Bookings"), _("km"), _("Status"), _("Pay as published"), _("Amount (€)")]
    return [
        [*header, _("Why")],
        *(
            [name, f"{month:%Y-%m}", *_cells(line)]
            for name, statement in statements.items()
            for line in statement.lines
        ),
    ]


def _cells(line: Line) -> Iterable[Cell]:
    km = None if line.km is None else round(line.km, 1)
    yield from (line.day, line.number, line.leaves, line.references, km, line.label)
    yield from (_money(line.pay), _money(line.amount), line.explanation)


def _totals(statements: Mapping[str, Statement]) -> Rows:
    header: list[Cell] = [_("Carrier"), _("Drives"), _("For drives (€)"), _("Late withdrawals")]
    header += [_("Corrections"), _("Total to pay (€)"), _("Not confirmed, not in the total")]
    rows = [header, *(_total(name, statement) for name, statement in statements.items())]
    if len(statements) > 1:
        lines = [line for statement in statements.values() for line in statement.lines]
        rows.append(_total(_("All carriers"), Statement(lines)))
    return rows


def _total(name: str, statement: Statement) -> list[Cell]:
    parts = statement.parts()
    return [
        name,
        len(parts["driven"].lines),
        *(_money(parts[part].amount) for part in ("driven", "late", "adjustments")),
        _money(statement.total, bold=True),
        _money(parts["unconfirmed"].pay),
    ]


def _money(amount: Decimal | None, bold: bool = False) -> Cell:
    return None if amount is None else Styled(amount, EUROS, bold)
