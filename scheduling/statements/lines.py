"""One line of a statement."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from scheduling.statements.models import Kind
from tinkerplan.wording.sentences import translated

ZERO = Decimal("0.00")
LABELS = dict(Kind.choices)


class Line(NamedTuple):
    """The firm reads all of it, so it names no customer and no other firm."""

    carrier_id: int
    kind: str
    # What it adds to the total.
    amount: Decimal
    # In English, since a closed month stores it.
    why: str
    # Empty for a correction.
    day: date | None = None
    number: int | None = None
    # Empty for what is carried, too.
    version: int | None = None
    leaves: datetime | None = None
    references: str = ""
    km: float | None = None
    pay: Decimal | None = None

    @property
    def label(self) -> str:
        return str(LABELS[self.kind])

    @property
    def explanation(self) -> str:
        """A correction has only the planner's own words."""
        return self.why if self.kind == Kind.CORRECTION else translated(self.why)


def total_of(lines: Iterable[Line]) -> Decimal:
    return sum((line.amount for line in lines), ZERO)
