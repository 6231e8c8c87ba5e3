"""Of all the beats on one PostgreSQL database, one sends tasks and the others stand by."""

import logging
import time
from typing import Any

from celery.beat import PersistentScheduler
from django.db import Error, connection

from scheduling.health import pulses

logger = logging.getLogger(__name__)

LOCK = int.from_bytes(b"tp-beat")
LOOK_EVERY_SECONDS = 5


class Lead:
    """An advisory lock. It ends with its connection, so each question renews or retakes it."""

    def __init__(self, database: Any) -> None:
        self._database = database

    def is_mine(self) -> bool:
        if self._database.vendor != "postgresql":
            return True
        try:
            with self._database.cursor() as cursor:
                # A beat that freezes, or whose machine vanishes, loses the lock by this.
                cursor.execute("SET idle_session_timeout = '45s'")
                # Its holder gets it again, which only raises a count.
                cursor.execute("SELECT pg_try_advisory_lock(%s)", [LOCK])
                return cursor.fetchone()[0]
        except Error as error:
            logger.warning("Beat waits for the database: %s", error)
            self._database.close()
            return False


class OneBeat(PersistentScheduler):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._lead, self._next_pulse = Lead(connection), 0.0
        self._leading: bool | None = None

    def tick(self, *args: Any, **kwargs: Any) -> float:
        pulses.touch("beat")
        if (leading := self._lead.is_mine()) != self._leading:
            logger.info("Beat sends the tasks." if leading else "Beat stands by.")
            self._leading = leading
        if not leading:
            return LOOK_EVERY_SECONDS
        if time.monotonic() >= self._next_pulse:
            pulses.note("beat")
            self._next_pulse = time.monotonic() + pulses.EVERY_SECONDS
        return min(super().tick(*args, **kwargs), LOOK_EVERY_SECONDS)
