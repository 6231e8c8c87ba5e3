"""The queue only wakes workers. What must be done is in the database, so it can be emptied."""

import fcntl
import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from kombu.exceptions import OperationalError

from tinkerplan.celery import app


def empty() -> None:
    """Only while no worker runs."""
    if settings.EMBEDDED_QUEUE:
        for suffix in ("", "-journal"):
            Path(f"{settings.EMBEDDED_QUEUE}{suffix}").unlink(missing_ok=True)


def declare() -> None:
    """One process at a time: those that make the embedded tables together collide."""
    try:
        with (settings.HOME / "queue.lock").open("a") as lock, app.connection_for_write() as queues:
            fcntl.flock(lock, fcntl.LOCK_EX)
            queues.ensure_connection(max_retries=0)
            for queue in app.amqp.queues.values():
                queue(queues.default_channel).declare()
            if settings.EMBEDDED_QUEUE:
                # Kombu would keep the file open, and SQLite's connections do not survive a fork.
                queues.default_channel.session.close()
                queues.default_channel.session.bind.dispose()
    except (OperationalError, KeyError, ValueError) as error:
        where = settings.EMBEDDED_QUEUE or "REDIS_URL"
        raise CommandError(f"Cannot use the queue at {where}: {error}") from error


def forget_delivered() -> None:
    """The embedded queue only marks a message as delivered, and would grow for ever."""
    if settings.EMBEDDED_QUEUE:
        with closing(sqlite3.connect(settings.EMBEDDED_QUEUE, timeout=30)) as queue, queue:
            queue.execute("DELETE FROM kombu_message WHERE NOT visible")
