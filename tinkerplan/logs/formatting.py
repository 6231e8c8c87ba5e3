"""A log line is made of what the source code says, never of what a user or a server sent.

Free text cannot be scrubbed: errors repeat rows, input, addresses and URLs. So a message is shown
only if it is a literal in the code that logs it, an exception only by its type and places, and a
library's arguments only if they are whole numbers.
"""

import inspect
import logging
import re
import traceback
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

OURS = {"tinkerplan", "bookings", "carriers", "scheduling"}
# It supervises the web processes and never sees a request.
GUNICORNS_MASTER = ("gunicorn.error", "arbiter")
PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?[-#0 +]*\d*(?:\.\d+)?([a-zA-Z%])")
LEFT_OUT = "[…]"
METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        # Not the inherited way, which would use a traceback that another handler has formatted.
        message = " ".join(_message(record).split())
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {message}"
        if hasattr(request := getattr(record, "request", None), "META"):
            line += f" ({named(request)})"
        error = record.exc_info[1] if record.exc_info else None
        if error and record.name.startswith("django.security"):
            # Anyone can cause these, and the logger's name says it all.
            return line
        return "\n".join([line, *_trace(error)])


def named(request: Any) -> str:
    """By its route, because a path or a query may hold a secret link, a reference or a name."""
    match = getattr(request, "resolver_match", None)
    method = request.method if request.method in METHODS else "OTHER"
    return f"{method} {match.view_name if match else '-'}"


def _message(record: logging.LogRecord) -> str:
    if record.name == "django.request":
        return f"Status {getattr(record, 'status_code', LEFT_OUT)}"
    master = (record.name, record.module) == GUNICORNS_MASTER
    if not isinstance(record.msg, str) or not (master or _is_literal(record.msg)):
        return f"{LEFT_OUT} at {record.pathname}:{record.lineno}"
    if not record.args:
        return record.msg
    trusted = master or record.name.partition(".")[0] in OURS
    by_name = record.args if isinstance(record.args, Mapping) else {}
    in_turn = iter(record.args if isinstance(record.args, tuple) else [record.args])

    def filled(place: re.Match[str]) -> str:
        if place[2] == "%":
            return "%"
        return _shown(by_name.get(place[1]) if place[1] else next(in_turn, None), trusted)

    return PLACEHOLDER.sub(filled, record.msg)


def _is_literal(text: str) -> bool:
    """Whether this very object is a constant of a function or a module that is calling us."""
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        constants = (*frame.f_code.co_consts, *list(frame.f_globals.values()))
        if any(text is constant for constant in constants):
            return True
    return False


def _shown(value: object, trusted: bool) -> str:
    if isinstance(value, BaseException):
        return _kind(value)
    if hasattr(value, "_meta") and hasattr(value, "pk"):
        return f"{type(value).__name__} {value.pk}"
    if isinstance(value, int) or (trusted and isinstance(value, str | float | date)):
        return str(value)
    return LEFT_OUT


def _kind(error: BaseException) -> str:
    kind = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
    codes = [getattr(error, name, None) for name in ("errno", "smtp_code")]
    facts = [str(code) for code in codes if isinstance(code, int)]
    if diagnosis := getattr(error, "diag", None):
        facts += filter(None, [diagnosis.sqlstate, diagnosis.constraint_name])
    return f"{kind} [{' '.join(facts)}]" if facts else kind


def _trace(error: BaseException | None) -> Iterator[str]:
    seen: set[int] = set()
    while error and id(error) not in seen:
        yield f"  {'after ' if seen else ''}{_kind(error)}"
        seen.add(id(error))
        for frame, line in traceback.walk_tb(error.__traceback__):
            yield f"    {frame.f_code.co_filename}:{line} in {frame.f_code.co_name}"
        error = error.__cause__ or error.__context__
