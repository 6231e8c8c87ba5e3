"""The state of each part. It holds only fixed words and ages, so anyone may see it."""

import sqlite3
from contextlib import closing
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from scheduling.health.models import Pulse
from scheduling.health.night import last_planned_at, night_state
from scheduling.health.probes import Probe
from scheduling.health.pulses import SILENT_FOR_TOO_LONG
from tinkerplan.redis_client import redis_client


class Part(NamedTuple):
    state: str
    # A worker's or beat's last pulse; the newest plan.
    at: datetime | None = None


Report = dict[str, Part]


def pulsing() -> dict[str, str]:
    return {**{f"worker_{queue}": queue for queue in settings.QUEUES}, "beat": "beat"}


def from_database() -> Report:
    seen, since = dict(Pulse.objects.values_list("part", "seen_at")), _long_ago()
    parts = {
        name: Part("ok" if seen.get(part, since) > since else "silent", seen.get(part))
        for name, part in pulsing().items()
    }
    return {**parts, "plan": Part(night_state(), last_planned_at())}


def _long_ago() -> datetime:
    return timezone.now() - SILENT_FOR_TOO_LONG


def ask_queue() -> bool:
    if not settings.EMBEDDED_QUEUE:
        # A write, because a Redis that is full or cannot save still answers a ping.
        return bool(redis_client().set(f"{settings.REDIS_PREFIX}health", 1, ex=60))
    with closing(sqlite3.connect(f"{settings.EMBEDDED_QUEUE.as_uri()}?mode=ro", uri=True)) as queue:
        return bool(queue.execute("SELECT 1 FROM kombu_queue").fetchone())


DATABASE, QUEUE = Probe("database", from_database), Probe("queue", ask_queue)


def report(*, database_works: bool = False) -> Report:
    """A page that has come this far can read the database itself."""
    QUEUE.start()
    if not database_works:
        DATABASE.start()
    stored = from_database() if database_works else DATABASE.answer()
    return {
        "database": Part("ok" if stored else "down"),
        "queue": Part("ok" if QUEUE.answer() else "down"),
        **(stored or dict.fromkeys([*pulsing(), "plan"], Part("unknown"))),
    }
