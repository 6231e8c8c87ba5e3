import math
import time
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

import tinkerplan
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.methods import DEFAULT_METHOD, METHODS
from scheduling.engine.summary import summary
from scheduling.engine.supervisor import supervise

# For Python to start before the clock does, and to end after the plan is written.
OVERHEAD_SECONDS = 0.4


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise ArgumentTypeError("must be a number of seconds above 0")
    return value


class Command(BaseCommand):
    help = "Plans a problem file. Needs no database."
    requires_system_checks = []
    started: float | None = None

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("problem", type=Path, metavar="PROBLEM")
        parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD)
        parser.add_argument(
            "--time-limit", type=seconds, metavar="S", help="wall time for the whole command"
        )
        parser.add_argument("--out", type=Path, metavar="PLAN", help="where to write the plan file")

    def run_from_argv(self, argv: list[str]) -> None:
        self.started = tinkerplan.STARTED
        super().run_from_argv(argv)

    def handle(self, *args: Any, **options: Any) -> None:
        started = self.started or time.monotonic()
        out, limit = options["out"], options["time_limit"]
        try:
            problem = files.read_problem(options["problem"])
            if out:
                files.check_writable(out, keep=[options["problem"]])
            if limit is not None:
                limit -= time.monotonic() - started + OVERHEAD_SECONDS
            plan = supervise(problem, options["method"], limit)
            if out:
                files.write(out, plan)
        except files.FileError as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(summary(Instance(problem), plan))
