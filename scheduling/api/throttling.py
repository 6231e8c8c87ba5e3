"""Limits on requests a minute. Each web process counts for itself."""

import threading
from typing import Any

from django.conf import settings
from django.core.cache import caches
from rest_framework.request import Request
from rest_framework.throttling import SimpleRateThrottle

# The library reads and then writes its count, so threads would overwrite each other's.
COUNTING = threading.Lock()


class MinuteThrottle(SimpleRateThrottle):
    setting: str

    def __init__(self) -> None:
        most = getattr(settings, self.setting)
        self.cache, self.rate = caches["throttle"], f"{most}/minute" if most > 0 else None
        self.num_requests, self.duration = self.parse_rate(self.rate)

    def allow_request(self, request: Request, view: Any) -> bool:
        with COUNTING:
            return super().allow_request(request, view)


class TokenThrottle(MinuteThrottle):
    setting = "API_REQUESTS_PER_MINUTE"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"token:{request.user.pk}"


class FailureThrottle(MinuteThrottle):
    """Only failures are counted or refused: behind a proxy, all clients have one address."""

    setting = "API_FAILURES_PER_MINUTE"

    def get_cache_key(self, request: Request, view: Any) -> str:
        return f"failed:{request.META.get('REMOTE_ADDR')}"
