"""Redis, for what a web request asks of it: at once, or not at all."""

from functools import cache
from typing import TYPE_CHECKING

from django.conf import settings

if TYPE_CHECKING:
    from redis import Redis

PATIENCE_SECONDS = 1


def redis_client() -> "Redis":
    return _client(settings.REDIS_URL)


@cache
def _client(url: str) -> "Redis":
    # Here, because it takes a tenth of a second that most commands need not spend.
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(
        url,
        socket_connect_timeout=PATIENCE_SECONDS,
        socket_timeout=PATIENCE_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )
