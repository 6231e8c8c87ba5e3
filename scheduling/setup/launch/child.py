"""Runs a management command in a fork of `start`, and ends it when `start` is gone."""

import os
import signal
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress

import psutil
from django.conf import settings
from django.core.management import execute_from_command_line

from tinkerplan.home import PACKAGE


def run(arguments: Sequence[str], lifeline: tuple[int, int], stdout: int | None) -> None:
    # Ctrl-C reaches `start` alone, which ends the others in order.
    os.setsid()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)
    os.close(lifeline[1])
    threading.Thread(target=end_with_parent, args=[lifeline[0]], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_WRONLY) if stdout is None else stdout, 1)
    # Celery imports from the working folder, whose files could shadow modules.
    os.chdir(PACKAGE.parent)
    os.environ["TINKERPLAN_HOME"] = str(settings.HOME)
    # `start` says this in one line, without advice on options that it does not have.
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    execute_from_command_line(["tinkerplan", *arguments])


def end_with_parent(lifeline: int) -> None:
    # Nothing is ever written to this pipe. It closes when the parent ends, even by `kill -9`.
    os.read(lifeline, 1)
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    os.killpg(os.getpid(), signal.SIGKILL)
