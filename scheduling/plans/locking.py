from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from scheduling.plans.models import Policy


@contextmanager
def plans_locked() -> Iterator[None]:
    """A transaction in which nobody else starts a run, or stores or publishes a plan.

    One lock serves all days, because neighbours share bookings and vehicles. On SQLite the
    transaction itself is the lock.
    """
    with transaction.atomic():
        Policy.objects.select_for_update().get_or_create(id=1)
        yield
