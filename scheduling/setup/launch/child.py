"""Runs a Celery or management command, and ends it when the `start` that began it is gone."""

import os
import runpy
import signal
import sys
import threading
import warnings
from contextlib import suppress

import psutil


def end_with_parent() -> None:
    # Nothing is ever written to this pipe. It closes when the parent ends, even by `kill -9`.
    os.read(sys.stdin.fileno(), 1)
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=end_with_parent, daemon=True).start()
    # `start` says this in one line, without advice on options that it does not have.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
