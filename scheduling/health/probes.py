"""Asking a server that may hang, without hanging."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from django.db import connections

logger = logging.getLogger(__name__)

Answer = TypeVar("Answer")

PATIENCE_SECONDS = 2.0
# Anyone may ask for the health, so asking often must cost the servers nothing.
FRESH_SECONDS = 1.0


class Probe(Generic[Answer]):
    """Asks in a thread, and never in more than one."""

    def __init__(self, name: str, ask: Callable[[], Answer]) -> None:
        self._name, self._ask = name, ask
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._started = 0.0
        self._answer: Answer | None = None

    def start(self) -> None:
        with self._lock:
            now = time.monotonic()
            if self._thread and (self._thread.is_alive() or now < self._started + FRESH_SECONDS):
                return
            self._started, self._answer = now, None
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()

    def answer(self) -> Answer | None:
        """Nothing if it failed or took too long. Only the first to ask a hung server waits."""
        with self._lock:
            assert self._thread
            self._thread.join(max(0, self._started + PATIENCE_SECONDS - time.monotonic()))
            return self._answer

    def _run(self) -> None:
        try:
            self._answer = self._ask()
        except Exception as error:
            # Each kind of server fails in its own way.
            logger.warning("The %s does not answer: %s", self._name, error)
        finally:
            connections.close_all()
