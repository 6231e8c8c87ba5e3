"""Asking an outside server for JSON, without hanging on it. Nothing that is asked is logged."""

import json
import logging
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

import urllib3
from django.core.cache import cache
from django.utils.translation import gettext_noop
from urllib3 import exceptions

T = TypeVar("T")
R = TypeVar("R")

SIDE_BY_SIDE = 4
MOST_FAILURES = 3
REST_SECONDS = 30
MOST_BYTES = 20_000_000

logger = logging.getLogger(__name__)
# Its warning about a malformed header quotes the URL, and so an address.
logging.getLogger("urllib3.connection").setLevel(logging.ERROR)


class ServerError(Exception):
    """Its text is a cause that may be logged and shown: it never quotes the question."""


class Server:
    """For one job. After a few failures in a row it asks no more.

    With `rests`, the failures of this process's earlier jobs count too, so that not every
    phone order waits for a server that is down.
    """

    def __init__(self, name: str, url: str, seconds: float, *, rests: bool) -> None:
        self.name, self.url, self._seconds = name, url.strip(), seconds
        self.number = server_number(url)
        self._rest_key = f"failures:{self.number}" if rests else None
        self._failures, self.cause = 0, ""
        if rests:
            self._failures, self.cause = cache.get(self._rest_key, (0, ""))
        self._pool = urllib3.PoolManager(maxsize=SIDE_BY_SIDE, retries=False)

    @property
    def down(self) -> bool:
        return self._failures >= MOST_FAILURES

    def try_again(self) -> None:
        self._failures = 0

    def close(self) -> None:
        self._pool.clear()

    def ask(self, url: str, read: Callable[[int, Any], R]) -> R:
        """What `read` makes of the status and the JSON. It may trip over nonsense."""
        if self.down:
            raise ServerError(self.cause)
        try:
            status, body = self._get(url)
            try:
                answer = read(status, _parsed(body))
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                cause = (
                    gettext_noop("an answer that makes no sense")
                    if status == 200
                    else f"HTTP {status}"
                )
                raise ServerError(cause) from None
        except ServerError as error:
            raise self.refusal(str(error)) from None
        self._count(0, self.cause)
        return answer

    def refusal(self, cause: str) -> ServerError:
        """Counts as a failure."""
        self._count(self._failures + 1, cause)
        logger.warning("The %s failed: %s.", self.name, cause)
        return ServerError(cause)

    def _count(self, failures: int, cause: str) -> None:
        self._failures, self.cause = failures, cause
        if self._rest_key:
            cache.set(self._rest_key, (failures, cause), REST_SECONDS)

    def _get(self, url: str) -> tuple[int, bytes]:
        deadline, body = time.monotonic() + self._seconds, bytearray()
        try:
            login = urllib3.util.parse_url(url).auth
            response = self._pool.request(
                "GET",
                url,
                headers=urllib3.make_headers(user_agent="Tinkerplan", basic_auth=login),
                timeout=urllib3.Timeout(total=self._seconds),
                redirect=False,
                preload_content=False,
            )
            # The time-out is for each read, and a server may trickle.
            while part := response.read1(1 << 16):
                body += part
                if len(body) > MOST_BYTES or time.monotonic() > deadline:
                    response.close()
                    raise ServerError(gettext_noop("an answer that does not end"))
            response.release_conn()
        except exceptions.LocationValueError:
            raise ServerError(gettext_noop("its address is not a URL")) from None
        except exceptions.NewConnectionError:
            raise ServerError(gettext_noop("no connection")) from None
        except exceptions.TimeoutError:
            raise ServerError(gettext_noop("no answer in time")) from None
        except (exceptions.HTTPError, OSError):
            raise ServerError(gettext_noop("a broken connection")) from None
        return response.status, bytes(body)


def _parsed(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        return None


def side_by_side(
    work: Callable[[T], R], items: Iterable[T], wanted: Callable[[], bool] = lambda: True
) -> Iterator[R]:
    """The results as they come. `wanted` is asked in this thread, at least once a second."""
    todo = iter(items)
    with ThreadPoolExecutor(SIDE_BY_SIDE) as threads:
        busy: set[Any] = set()
        while True:
            if wanted():
                busy |= {threads.submit(work, i) for i in islice(todo, SIDE_BY_SIDE - len(busy))}
            if not busy:
                return
            done, busy = wait(busy, timeout=1, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)


def server_number(url: str) -> int:
    """Tells one server's cached answers from another's."""
    return zlib.crc32(url.strip().rstrip("/").encode()) >> 1


def shown_url(url: str) -> str:
    """Without any password or key."""
    try:
        return urllib3.util.parse_url(url.strip())._replace(auth=None, query=None).url
    except exceptions.LocationValueError:
        return "?"
