"""A month's statements. Every page and file, the firm's and the planner's, starts here."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from hashlib import blake2b
from itertools import groupby
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from scheduling.statements.lines import ZERO, Line, total_of
from scheduling.statements.models import ClosedMonth, Correction, Kind
from scheduling.statements.months import last_day, month_name, month_of
from scheduling.statements.reckoning.amounts import is_ordinary
from scheduling.statements.reckoning.keeping import kept_drive_lines
from scheduling.statements.reckoning.ruling import drive_lines
from tinkerplan.wording.languages import in_english

DRIVEN = (Kind.COMPLETED, Kind.NO_SHOW)
ADJUSTMENTS = (Kind.CORRECTION, Kind.CARRIED)
UNPAID = (Kind.DECLINED, Kind.WITHDRAWN, Kind.ELSEWHERE, Kind.NOT_DRIVEN)


class Change(NamedTuple):
    """A drive of a closed month as it is now, and how much more that is than was accounted for."""

    line: Line
    difference: Decimal


class Part(NamedTuple):
    lines: list[Line]

    @property
    def amount(self) -> Decimal:
        return total_of(self.lines)

    @property
    def pay(self) -> Decimal:
        return sum((line.pay for line in self.lines if line.pay), ZERO)

    @property
    def ordinary(self) -> "Part":
        return Part([line for line in self.lines if is_ordinary(line)])

    @property
    def remarkable(self) -> "Part":
        return Part([line for line in self.lines if not is_ordinary(line)])

    @property
    def days(self) -> list[tuple[date | None, "Part"]]:
        return [(day, Part(list(own))) for day, own in groupby(self.lines, lambda line: line.day)]


@dataclass
class Statement:
    lines: list[Line] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)

    @property
    def total(self) -> Decimal:
        return total_of(self.lines)

    @property
    def difference(self) -> Decimal:
        return sum((change.difference for change in self.changes), ZERO)

    def parts(self) -> dict[str, Part]:
        """The first three make up the total."""
        kinds = {
            "driven": DRIVEN,
            "late": (Kind.LATE,),
            "adjustments": ADJUSTMENTS,
            "unconfirmed": (Kind.UNCONFIRMED,),
            "to_come": (Kind.TO_COME,),
            "unpaid": UNPAID,
        }
        return {
            name: Part([line for line in self.lines if line.kind in wanted])
            for name, wanted in kinds.items()
        }


@dataclass
class Month:
    month: date
    closed: ClosedMonth | None
    # By carrier id, for the firms that have any line or change.
    firms: dict[int, Statement]

    def of(self, carrier_id: int) -> Statement:
        return self.firms.get(carrier_id, Statement())

    def together(self) -> Statement:
        return Statement(
            [line for firm in self.firms.values() for line in firm.lines],
            [change for firm in self.firms.values() for change in firm.changes],
        )

    def digest(self) -> str:
        """Of the figures, so that what is closed or carried is what the planner saw."""
        everything = self.together()
        amounts = [(line, line.amount) for line in everything.lines]
        figures = sorted(
            f"{line.carrier_id} {line.day} {line.number} {line.kind} {amount:.2f}"
            for line, amount in [*amounts, *everything.changes]
        )
        return blake2b("\n".join(figures).encode(), digest_size=16).hexdigest()


def statements_for(month: date, *, kept: bool = False) -> Month:
    """With `kept`, days that have not changed are not worked out again."""
    closed = ClosedMonth.objects.filter(month=month).first()
    lines = (kept_drive_lines if kept else drive_lines)(month, last_day(month)) + _adjustments(
        month
    )
    firms: dict[int, Statement] = defaultdict(Statement)
    if closed:
        frozen = [Line(*row) for row in closed.lines.values_list(*Line._fields)]
        for change in _changes(frozen, lines):
            firms[change.line.carrier_id].changes.append(change)
        lines = frozen
    for line in lines:
        firms[line.carrier_id].lines.append(line)
    return Month(month, closed, dict(firms))


@in_english()
def _adjustments(month: date) -> list[Line]:
    lines = []
    for row in Correction.objects.filter(Q(month=month) | Q(day__range=(month, last_day(month)))):
        if row.day is None:
            kind, amount, why = Kind.CORRECTION, row.amount, row.reason
        elif row.month == month:
            why = _("Changed after %(month)s was closed.") % {
                "month": month_name(month_of(row.day))
            }
            kind, amount, why = Kind.CARRIED, row.amount, f"{why} {row.reason}"
        else:
            # The drive's own line has the change too, so it is taken off here.
            why = _("This change is on the statement of %(month)s.")
            kind, amount, why = Kind.CARRIED, -row.amount, why % {"month": month_name(row.month)}
        lines.append(Line(row.carrier_id, kind.value, amount, why, row.day, row.number))
    return lines


def _changes(frozen: list[Line], live: list[Line]) -> list[Change]:
    differences: dict[tuple[object, ...], Decimal] = defaultdict(lambda: ZERO)
    for sign, lines in (1, live), (-1, frozen):
        for line in lines:
            differences[_drive(line)] += sign * line.amount
    in_doubt = {_drive(line) for line in frozen if line.kind == Kind.UNCONFIRMED}
    return [
        Change(line, differences[_drive(line)])
        for line in live
        if line.kind not in ADJUSTMENTS
        and (
            differences[_drive(line)]
            or (line.kind == Kind.UNCONFIRMED and _drive(line) not in in_doubt)
        )
    ]


def _drive(line: Line) -> tuple[object, ...]:
    return line.carrier_id, line.day, line.number
