"""A command's wall time, and the most memory that it and its descendants held at once."""

import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
SAMPLE_SECONDS = 0.1


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_bytes: int
    # Why the command did not succeed.
    failure: str | None


def measure(command: Sequence[str | Path], kill_after: float) -> Measurement:
    with tempfile.TemporaryFile() as errors:
        began = time.monotonic()
        process = subprocess.Popen(
            command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors
        )
        watcher = _Watcher(process.pid, began + kill_after)
        try:
            watcher.start()
            code = process.wait()
            seconds = time.monotonic() - began
        finally:
            watcher.done.set()
            watcher.join()
            watcher.kill()
            process.wait()
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip().splitlines()
    failure = None
    if code and watcher.overdue:
        failure = f"killed after {kill_after:g} s"
    elif code:
        failure = said[-1].strip()[:300] if said else f"exit code {code}"
    return Measurement(seconds, watcher.peak_bytes, failure)


class _Watcher(threading.Thread):
    def __init__(self, pid: int, deadline: float) -> None:
        super().__init__()
        self._root, self._deadline = psutil.Process(pid), deadline
        self.done = threading.Event()
        self.peak_bytes = 0
        self.overdue = False

    def run(self) -> None:
        while not self.done.wait(SAMPLE_SECONDS):
            held = 0
            for member in self._tree():
                with suppress(psutil.Error):
                    held += member.memory_info().rss
            self.peak_bytes = max(self.peak_bytes, held)
            if time.monotonic() > self._deadline:
                self.overdue = True
                self.kill()

    def kill(self) -> None:
        for member in self._tree():
            with suppress(psutil.Error):
                member.kill()

    def _tree(self) -> list[psutil.Process]:
        try:
            return [self._root, *self._root.children(recursive=True)]
        except psutil.Error:
            return []
