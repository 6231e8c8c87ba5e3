"""Child processes that end, with all that they started, when `start` ends."""

import gc
import multiprocessing
import os
import signal
import time
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Self

import psutil
from django.core.management import CommandError
from django.db import connections

from scheduling.setup.launch.child import run

# A run that takes longer is cut off; the sweep takes it up again after the next start.
GRACE_SECONDS = 5


def ending(code: int) -> str:
    return f"signal {-code}" if code < 0 else f"exit status {code}"


class Children:
    def __init__(self) -> None:
        self.running: dict[str, BaseProcess] = {}
        self.lifeline = os.pipe()
        # Remembered, because a process whose parent has died can no longer be found.
        self.descendants: set[psutil.Process] = set()

    def __enter__(self) -> Self:
        return self

    def start(self, name: str, *command: str, stdout: int | None = None) -> None:
        """A management command, in a fork, which need not load anything again.

        Call it before this process has other threads.
        """
        connections.close_all()
        # Or the collector would touch, and so copy, the memory that forks share.
        gc.freeze()
        child = multiprocessing.get_context("fork").Process(
            target=run, args=(command, self.lifeline, stdout)
        )
        child.start()
        self.running[name] = child

    def output_of(self, command: str) -> str:
        """Run a management command to its end."""
        ours, its = os.pipe()
        self.start(command, command, stdout=its)
        os.close(its)
        with os.fdopen(ours) as pipe:
            output = pipe.read()
        child = self.running[command]
        child.join()
        if code := child.exitcode:
            raise CommandError(f"{output}The {command} command failed ({ending(code)}).")
        del self.running[command]
        return output

    def check(self) -> None:
        self.note_descendants()
        for name, child in self.running.items():
            if (code := child.exitcode) is not None:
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
            child.join(max(0, deadline - time.monotonic()))
        self.note_descendants()
        for child in self.running.values():
            assert child.pid
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            # It may be too young to have a group.
            child.kill()
            child.join()
        for process in self.descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(self.descendants, timeout=1)
