import math
import signal
import time
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.core.management.base import OutputWrapper

import tinkerplan
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.methods import DEFAULT_METHOD, METHODS
from scheduling.engine.summary import summary
from scheduling.engine.supervisor import Progress, supervise

# For Python to start before the clock does, and to end after the plan is written.
OVERHEAD_SECONDS = 0.4


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise ArgumentTypeError("must be a number of seconds above 0")
    return value


def seed(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise ArgumentTypeError("must be a whole number, 0 or more")
    return int(text)


@contextmanager
def stop_on_signal() -> Iterator[Callable[[], bool]]:
    """Whether Ctrl-C or SIGTERM has asked to stop. A second one gives up at once."""
    seen: list[int] = []

    def note(number: int, frame: object) -> None:
        seen.append(number)
        if len(seen) == 2:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: bool(seen)
    except KeyboardInterrupt:
        raise CommandError("Interrupted.", returncode=128 + seen[-1]) from None
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class ProgressLines:
    """A line for each new step, and at most one a second for other news."""

    def __init__(self, out: OutputWrapper, started: float) -> None:
        self._out, self._started = out, started
        self._steps: set[str] = set()
        self._last, self._due = "", 0.0

    def __call__(self, progress: Progress) -> None:
        bound = "-" if progress.lower_bound is None else f"{progress.lower_bound:,.2f}"
        line = f"{progress.step:<32} cost {progress.cost:,.2f}  bound {bound}"
        now = time.monotonic() - self._started
        if progress.step not in self._steps or (line != self._last and now >= self._due):
            self._steps.add(progress.step)
            self._last, self._due = line, now + 1
            # `str` keeps it from being coloured as an error.
            self._out.write(f"{now:6.1f} s  {line}", style_func=str)


class Command(BaseCommand):
    help = "Plans a problem file. Needs no database. Ctrl-C keeps the best plan so far."
    requires_system_checks = []
    started: float | None = None

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("problem", type=Path, metavar="PROBLEM")
        parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD)
        parser.add_argument(
            "--time-limit", type=seconds, metavar="S", help="wall time for the whole command"
        )
        parser.add_argument(
            "--seed", type=seed, default=0, metavar="N", help="for the search's choices (default 0)"
        )
        parser.add_argument("--out", type=Path, metavar="PLAN", help="where to write the plan file")

    def run_from_argv(self, argv: list[str]) -> None:
        self.started = tinkerplan.STARTED
        super().run_from_argv(argv)

    def handle(self, *args: Any, **options: Any) -> None:
        with stop_on_signal() as stop:
            self.solve(stop, options)

    def solve(self, stop: Callable[[], bool], options: dict[str, Any]) -> None:
        started = self.started or time.monotonic()
        verbose = options["verbosity"] >= (1 if self.stderr.isatty() else 2)
        progress = ProgressLines(self.stderr, started) if verbose else lambda progress: None
        out, limit = options["out"], options["time_limit"]
        try:
            problem = files.read_problem(options["problem"])
            if out:
                files.check_writable(out, keep=[options["problem"]])
            if limit is not None:
                limit -= time.monotonic() - started + OVERHEAD_SECONDS
            plan = supervise(
                problem, options["method"], limit, progress, stop=stop, seed=options["seed"]
            )
            if out:
                files.write(out, plan)
        except files.FileError as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(summary(Instance(problem), plan))
