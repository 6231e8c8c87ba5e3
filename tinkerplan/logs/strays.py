"""What Python would print past the log: uncaught exceptions and warnings, with their texts."""

import logging
import sys
import threading
import warnings
from typing import Any

logger = logging.getLogger(__name__)


def log_strays() -> None:
    """For a process whose output is a log, rather than an answer to whoever ran it."""
    sys.excepthook = lambda kind, error, places: _uncaught(error)
    threading.excepthook = lambda details: _uncaught(details.exc_value)
    sys.unraisablehook = lambda details: _uncaught(details.exc_value)
    warnings.showwarning = _warned


def _uncaught(error: BaseException | None) -> None:
    if not isinstance(error, SystemExit | KeyboardInterrupt):
        logger.error("An exception was not caught.", exc_info=error)


def _warned(
    message: Any,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: Any = None,
    line: Any = None,
) -> None:
    logger.warning("%s at %s:%d", category.__name__, filename, lineno)
