"""How workers and beat show that they are alive."""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from typing import Any

from celery.bootsteps import StartStopStep
from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from scheduling.health.models import Pulse

logger = logging.getLogger(__name__)

EVERY_SECONDS = 15
SILENT_FOR_TOO_LONG = timedelta(seconds=60)


def note(part: str) -> None:
    try:
        Pulse.objects.bulk_create(
            [Pulse(part, timezone.now())],
            update_conflicts=True,
            update_fields=["seen_at"],
            unique_fields=["part"],
        )
    except Error as error:
        logger.warning("The pulse of %s was not stored: %s", part, error)


def touch(part: str) -> None:
    """For a container's check, which asks after this process and must not have to load Django."""
    with suppress(OSError):
        (settings.HOME / f"{part}.pulse").touch()


class WorkerPulse(StartStopStep):
    """Driven by the loop that takes messages, which goes on while every slot is busy.

    Celery stops this step while it has no connection to the queue.
    """

    requires = ("celery.worker.consumer.tasks:Tasks",)
    timer: Any = None
    writer: threading.Thread | None = None

    def start(self, consumer: Any) -> None:
        parts = list(consumer.app.amqp.queues.consume_from)
        self.pulse(parts)
        self.timer = consumer.timer.call_repeatedly(EVERY_SECONDS, self.pulse, [parts])

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()

    def pulse(self, parts: list[str]) -> None:
        for part in parts:
            touch(part)
        # A slow database must not hold up that loop.
        if not (self.writer and self.writer.is_alive()):
            self.writer = threading.Thread(target=self.write, args=parts, daemon=True)
            self.writer.start()

    def write(self, *parts: str) -> None:
        for part in parts:
            note(part)
        connection.close()
