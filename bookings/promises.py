"""The terms of a promise, the presets, and how terms change without breaking a promise made."""

from dataclasses import asdict, dataclass, fields
from typing import Self

from django.db import transaction
from django.utils import timezone

from bookings.models import Booking, BookingStatus, Promise
from tinkerplan.accounts import audit
from tinkerplan.accounts.models import User

# The class that the presets are for.
ECONOMIC = "economic"


@dataclass(frozen=True)
class Terms:
    shared: bool
    max_extra_fraction: float | None
    min_extra_minutes: int
    max_extra_minutes: int
    max_wait_minutes: int
    spare_extra_as_wait: bool = False

    @classmethod
    def of(cls, promise: Promise) -> Self:
        return cls(**{field.name: getattr(promise, field.name) for field in fields(cls)})


PRESETS = {
    "current": Terms(True, 0.2, 0, 15, 0),
    "mixed": Terms(True, 0.2, 15, 30, 0),
    "flexible": Terms(True, 1.0, 0, 30, 30),
}


@transaction.atomic
def revise_promise(name: str, terms: Terms, user: User | None) -> Promise:
    """Give a class these terms, for bookings made from now on. A new name makes a new class."""
    # Waits for another revision, whose new row only a second query can see.
    list(Promise.objects.select_for_update().filter(name=name))
    old = Promise.objects.filter(name=name, current=True).first()
    if old and Terms.of(old) == terms:
        return old
    new = Promise(name=name, **asdict(terms))
    if old and old.bookings.exists():
        Promise.objects.filter(pk=old.pk).update(current=False)
    elif old:
        new.pk = old.pk
    new.save()
    audit.record(
        user,
        "changed" if old else "added",
        new,
        name=str(new),
        before=asdict(Terms.of(old)) if old else {},
        after=asdict(terms),
    )
    return new


def upcoming_on_other_terms(promise: Promise) -> int:
    """How many bookings of this class, still to travel, keep terms that differ from these."""
    earlier = Promise.objects.filter(name=promise.name, current=False, own=False)
    return Booking.objects.filter(
        promise__in=[row for row in earlier if Terms.of(row) != Terms.of(promise)],
        status=BookingStatus.ACTIVE,
        airport_time__gte=timezone.now(),
    ).count()
