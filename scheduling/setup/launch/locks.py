import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError


@contextmanager
def only_one(name: str, refusal: str) -> Iterator[None]:
    """In this home. The lock ends with the process, and its forks do not hold it."""
    with (settings.HOME / f"{name}.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(refusal) from None
        os.register_at_fork(after_in_child=lock.close)
        yield
