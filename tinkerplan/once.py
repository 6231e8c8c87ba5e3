"""Reading a thing once for a page, however many of the page's parts ask for it."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
_read: ContextVar[dict[Hashable, Any] | None] = ContextVar("read", default=None)


@contextmanager
def reading_once() -> Iterator[None]:
    """Only around work that changes nothing which it reads through `once`."""
    token = _read.set({})
    try:
        yield
    finally:
        _read.reset(token)


def once(key: Hashable, read: Callable[[], T]) -> T:
    """The callers share the result, so they must not change it."""
    if (known := _read.get()) is None:
        return read()
    if key not in known:
        known[key] = read()
    found: T = known[key]
    return found
