"""Writing what a file's reading found, through `bookings.saving`."""

import hashlib
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.drafting import Draft
from bookings.importing.reading import Progress, Reading
from bookings.importing.undoing import SOURCE
from bookings.models import Booking, BookingStatus
from bookings.saving import Outcome, save
from tinkerplan.accounts.models import User
from tinkerplan.wording.formats import figure

QUOTED_AT_ONCE = 500
# What a new booking is, beside its order.
DRAFTED = ("airport_time", "lat", "lon", "phone", "passengers", "luggage", "promise_id")


class Counts(NamedTuple):
    new: int
    changed: int
    unchanged: int
    cancelled: int

    def __str__(self) -> str:
        text = _(
            "%(new)s new, %(changed)s changed, %(unchanged)s unchanged, %(cancelled)s cancelled"
        )
        return text % {name: figure(count) for name, count in self._asdict().items()}


def by_kind(outcome: Outcome) -> tuple[list[Draft], ...]:
    """In the order of `Counts`."""
    changed, cancelled = list[Draft](), list[Draft]()
    for draft, changes in outcome.changed:
        cancels = "status" in changes and draft.lead.status == BookingStatus.CANCELLED
        (cancelled if cancels else changed).append(draft)
    return outcome.new, changed, outcome.unchanged, cancelled


def count(outcome: Outcome) -> Counts:
    return Counts(*map(len, by_kind(outcome)))


def quote(reading: Reading, progress: Progress = lambda share: None) -> None:
    """Not in a transaction."""
    drafts = _to_write(reading)
    for start in range(0, len(drafts), QUOTED_AT_ONCE):
        progress(start / len(drafts))
        reading.drafter.quote(drafts[start : start + QUOTED_AT_ONCE])


def store(reading: Reading, user: User | None) -> None:
    """The good rows, once quoted. Raises StaleError."""
    save(_to_write(reading), user, source=SOURCE)


def digest(reading: Reading) -> str:
    """Two readings with one digest would do the same."""
    outcome = reading.outcome
    effects = (
        [(_asked(draft), list(map(_drafted, draft.bookings))) for draft in outcome.new],
        [(draft.order.reference, changes) for draft, changes in outcome.changed],
        [draft.order.reference for draft in outcome.unchanged],
        list(reading.refused),
    )
    return hashlib.sha256(repr(effects).encode()).hexdigest()


def _to_write(reading: Reading) -> list[Draft]:
    return reading.outcome.new + [draft for draft, _changes in reading.outcome.changed]


def _asked(draft: Draft) -> list[object]:
    return list((vars(draft.order) | {"airport": draft.order.airport.code}).values())


def _drafted(booking: Booking) -> list[object]:
    return [getattr(booking, name) for name in DRAFTED]
