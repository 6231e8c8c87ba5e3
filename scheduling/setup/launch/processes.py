"""Child processes that end, with all that they started, when `start` ends."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from typing import Self

import psutil
from django.conf import settings
from django.core.management import CommandError

from tinkerplan.home import PACKAGE

# A run that takes longer is cut off; the sweep takes it up again after the next start.
GRACE_SECONDS = 5


def ending(code: int) -> str:
    return f"signal {-code}" if code < 0 else f"exit status {code}"


class Children:
    def __init__(self) -> None:
        self.running: dict[str, subprocess.Popen[str]] = {}
        # Remembered, because a process whose parent has died can no longer be found.
        self.descendants: set[psutil.Process] = set()

    def __enter__(self) -> Self:
        return self

    def start(self, name: str, *module_and_args: str, stdout: int = subprocess.DEVNULL) -> None:
        self.running[name] = subprocess.Popen(
            [sys.executable, "-m", "scheduling.setup.launch.child", *module_and_args],
            cwd=PACKAGE.parent,
            # `start` has run Django's checks already.
            env={**os.environ, "TINKERPLAN_HOME": str(settings.HOME), "CELERY_SKIP_CHECKS": "1"},
            stdin=subprocess.PIPE,
            stdout=stdout,
            text=True,
            # Ctrl-C reaches `start` alone, which ends the others in order.
            start_new_session=True,
        )

    def output_of(self, command: str) -> str:
        """Run a management command to its end."""
        self.start(command, "django", command, stdout=subprocess.PIPE)
        child = self.running[command]
        assert child.stdin
        assert child.stdout
        with child.stdout:
            output = child.stdout.read()
        if code := child.wait():
            raise CommandError(f"{output}The {command} command failed ({ending(code)}).")
        child.stdin.close()
        del self.running[command]
        return output

    def check(self) -> None:
        self.note_descendants()
        for name, child in self.running.items():
            if (code := child.poll()) is not None:
                raise CommandError(
                    f"The {name} ended unexpectedly ({ending(code)}), so Tinkerplan has stopped."
                )

    def note_descendants(self) -> None:
        self.descendants = {process for process in self.descendants if process.is_running()}
        self.descendants.update(psutil.Process().children(recursive=True))

    def __exit__(self, *exception: object) -> None:
        self.note_descendants()
        for child in self.running.values():
            child.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for child in self.running.values():
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(0, deadline - time.monotonic()))
        self.note_descendants()
        for child in self.running.values():
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()
        for process in self.descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(self.descendants, timeout=1)
