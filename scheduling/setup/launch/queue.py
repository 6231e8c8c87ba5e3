"""The queue only wakes workers. What must be done is in the database, so it can be emptied."""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from kombu.exceptions import OperationalError

from tinkerplan.celery import app


def prepare() -> None:
    """Call before any worker starts: processes that make the embedded tables together collide."""
    if settings.EMBEDDED_QUEUE:
        for suffix in ("", "-journal"):
            Path(f"{settings.EMBEDDED_QUEUE}{suffix}").unlink(missing_ok=True)
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            for queue in app.amqp.queues.values():
                queue(connection.default_channel).declare()
    except (OperationalError, KeyError, ValueError) as error:
        where = settings.EMBEDDED_QUEUE or "REDIS_URL"
        raise CommandError(f"Cannot use the queue at {where}: {error}") from error


def forget_delivered() -> None:
    """The embedded queue only marks a message as delivered, and would grow for ever."""
    if settings.EMBEDDED_QUEUE:
        with closing(sqlite3.connect(settings.EMBEDDED_QUEUE, timeout=30)) as queue, queue:
            queue.execute("DELETE FROM kombu_message WHERE NOT visible")
