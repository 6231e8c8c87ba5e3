"""A database that is out of reach is no fault of the work that needed it."""

import time
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, connection

OUTAGE = (OperationalError, InterfaceError)
PAUSE_SECONDS = 0.5


def through_an_outage(write: Callable[[], None], seconds: float) -> None:
    """Tries until the database is back. It may run twice, if only the commit's answer was lost."""
    until = time.monotonic() + seconds
    while True:
        try:
            return write()
        except OUTAGE:
            if connection.in_atomic_block or time.monotonic() > until:
                raise
        connection.close()
        time.sleep(PAUSE_SECONDS)
