"""A solver's process, seen from its parent. Talking to it never blocks."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from scheduling.engine.english import english

# -P keeps the working folder's files from shadowing modules.
COMMAND = [sys.executable, "-P", "-m", "scheduling.engine.child"]


def start_child(errors: IO[bytes]) -> subprocess.Popen[bytes]:
    path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors,
        # Ctrl-C in the terminal is for the parent to act on, and must not look like a crash.
        start_new_session=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"},
    )


class SolverProcess:
    def __init__(self, order: dict[str, Any]) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = start_child(self._errors)
        self._messages: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._orders: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._write, args=[self._process.stdin], daemon=True),
            threading.Thread(target=self._read, args=[self._process.stdout], daemon=True),
        ]
        for thread in self._threads:
            thread.start()
        self.send(order)

    def __enter__(self) -> "SolverProcess":
        return self

    def __exit__(self, *details: object) -> None:
        self._process.kill()
        self._process.wait()
        self._orders.put({})
        for thread in self._threads:
            thread.join()
        self._errors.close()

    def next_message(self, timeout: float) -> dict[str, Any] | None:
        """Empty if nothing came in time, and `None` once the solver has fallen silent."""
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return {}

    def cause(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode
        if code is not None and code < 0:
            return (
                english("its process was killed")
                if -code == 9
                else english("signal %(number)s", number=-code)
            )
        self._errors.seek(0)
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:300] if lines else english("exit code %(number)s", number=code)

    def send(self, order: dict[str, Any]) -> None:
        self._orders.put(order)

    def _write(self, pipe: IO[bytes]) -> None:
        # Its stdin stays open: the solver ends itself when that closes, as it does if we die.
        with suppress(OSError), pipe:
            while order := self._orders.get():
                pipe.write(json.dumps(order).encode() + b"\n")
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(OSError, ValueError), pipe:
            for line in pipe:
                self._messages.put(json.loads(line))
        self._messages.put(None)
