"""Limits on requests a minute, counted in Redis. Without it, each web process counts its own."""

import logging
import threading
import time
from typing import Any

from django.conf import settings
from django.core.cache import caches
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

from tinkerplan.redis_client import redis_client

logger = logging.getLogger(__name__)

# After a failure, so that a Redis that hangs does not slow every request.
REST_SECONDS = 10
# The library reads and then writes its count, so threads would overwrite each other's.
COUNTING = threading.Lock()


class MinuteThrottle(SimpleRateThrottle):
    setting: str
    redis_rests_until = 0.0
    seconds_left: float | None = None

    def __init__(self) -> None:
        most = getattr(settings, self.setting)
        self.cache, self.rate = caches["throttle"], f"{most}/minute" if most > 0 else None
        self.num_requests, self.duration = self.parse_rate(self.rate)

    def allow_request(self, request: Request, view: Any) -> bool:
        if self.rate and settings.REDIS_URL and time.monotonic() >= self.redis_rests_until:
            try:
                return self.allow_in_redis(self.get_cache_key(request, view))
            except Exception as error:
                # Whatever is wrong with Redis, bookings must still come in.
                MinuteThrottle.redis_rests_until = time.monotonic() + REST_SECONDS
                logger.warning("Requests are counted without Redis: %s", error)
        with COUNTING:
            return super().allow_request(request, view)

    def allow_in_redis(self, name: str | None) -> bool:
        """One transaction, where a cache's get and set would lose other processes' counts."""
        key = f"{settings.REDIS_PREFIX}throttle:{name}"
        steps = redis_client().pipeline()
        steps.set(key, 0, ex=self.duration, nx=True)
        steps.incr(key)
        steps.ttl(key)
        _, count, left = steps.execute()
        self.seconds_left = max(1, left)
        return count <= self.num_requests

    def wait(self) -> float | None:
        return self.seconds_left or super().wait()


class TokenThrottle(MinuteThrottle):
    setting = "API_REQUESTS_PER_MINUTE"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"token:{request.user.pk}"


class FailureThrottle(MinuteThrottle):
    """Only failures are counted or refused: many clients may share an address."""

    setting = "API_FAILURES_PER_MINUTE"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"failed:{request.META.get('REMOTE_ADDR')}"
