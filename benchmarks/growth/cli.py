"""The command `python -m benchmarks.growth`: CPU time and memory at ten times the size."""

import json
import shutil
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import importing
from benchmarks.catalogue import WARM_UP
from benchmarks.generator import Recipe, generate
from benchmarks.installation import use_home
from benchmarks.measuring import ROOT
from scheduling.engine import files

TIMES = 10
ROWS_A_BOOKING = 10
# For noise, and for the logarithm of sorting and of indexes.
LEEWAY = 1.5
# Less than this is mostly noise, so a ratio is taken from here.
LEAST_SECONDS, LEAST_MB = 0.02, 1
# How many times as much a job needs, of time and of memory. Any other is linear.
NEEDS = {"Plan: two-stage": (TIMES**2, TIMES**2), "Plan: joint": (TIMES**2, TIMES**2)}


class Cost(NamedTuple):
    seconds: float
    mb: float

    def above(self, other: "Cost") -> "Cost":
        return Cost(max(0, self.seconds - other.seconds), max(0, self.mb - other.mb))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.growth", description=__doc__)
    add = parser.add_argument
    add("--bookings", type=int, default=500, help="on the smaller day (%(default)s)")
    add("--time-limit", type=int, default=12, help="of joint on the smaller day (%(default)s)")
    add("--only", choices=("import", "planning", "pages"), help="pages includes storing")
    options = parser.parse_args(arguments)
    if not 20 <= options.bookings <= 1000 or options.time_limit < 1:
        parser.error("--bookings must be from 20 to 1,000, and --time-limit at least 1.")
    small: dict[str, Cost] = {}
    large: dict[str, Cost] = {}
    for costs, factor in (small, 1), (large, TIMES):
        size = factor * options.bookings
        with TemporaryDirectory() as folder:
            use_home(str(Path(folder, "home")))
            if options.only in (None, "import"):
                costs |= _importing(Path(folder), size * ROWS_A_BOOKING)
            if options.only in (None, "planning"):
                costs |= _planning(Path(folder), size, factor * options.time_limit)
        if options.only in (None, "pages"):
            costs |= _day(size)
    print("| Job | CPU s | At ten times | Ratio | Needs | MB | At ten times | Ratio | Needs | |")
    print("|---" + "|--:" * 8 + "|---|")
    verdicts = [row(job, small[job], large[job]) for job in small]
    print("\n".join(line for line, _ in verdicts))
    return 0 if all(within for _, within in verdicts) else 1


def row(job: str, small: Cost, large: Cost) -> tuple[str, bool]:
    """The table's line, and whether the job grows no faster than it needs to."""
    cells, within = [job], True
    needs = NEEDS.get(job, (TIMES, TIMES))
    for one, ten, least, need in zip(small, large, (LEAST_SECONDS, LEAST_MB), needs, strict=True):
        ratio = ten / max(one, least)
        within &= ratio <= need * LEEWAY
        digits = 2 if least < 1 else 1
        cells += [f"{one:,.{digits}f}", f"{ten:,.{digits}f}", f"{ratio:.1f}", str(need)]
    return f"| {' | '.join(cells)} | {'' if within else 'too fast'} |", within


def _command(*arguments: object) -> Cost:
    measurement, seconds = importing.run(*map(str, arguments))
    return Cost(seconds, measurement.peak_bytes / 1e6)


def _importing(folder: Path, rows: int) -> dict[str, Cost]:
    _command("migrate")
    shutil.copytree(folder / "home", folder / "empty")

    def imported(count: int, suffix: str) -> Cost:
        shutil.rmtree(folder / "home")
        shutil.copytree(folder / "empty", folder / "home")
        importing.write(path := folder / f"rows.{suffix}", importing.made_up(count))
        return _command("import_bookings", path)

    return {
        f"Import: {suffix.upper()}": imported(rows, suffix).above(imported(1, suffix))
        for suffix in ("csv", "xlsx")
    }


def _planning(folder: Path, size: int, limit: int) -> dict[str, Cost]:
    def solved(bookings: int, method: str, seconds: int) -> Cost:
        problem, plan = folder / f"{bookings}.json", folder / "plan.json"
        files.write(problem, generate(Recipe(bookings), 1))
        cost = _command(
            "solve", problem, "--method", method, "--time-limit", seconds, "--out", plan
        )
        if warning := files.read_plan(plan).warning:
            raise SystemExit(f"{method} on {bookings} bookings: {warning}")
        return cost

    # Numba compiles once after an install.
    solved(WARM_UP.recipe.bookings, "joint", 60)
    return {
        f"Plan: {method}": solved(size, method, seconds).above(solved(2, method, seconds))
        for method, seconds in (("two-stage", 600), ("joint", limit))
    }


def _day(size: int) -> dict[str, Cost]:
    """In a process of its own, since a process has one installation."""
    command = [sys.executable, "-m", "benchmarks.growth.day", str(size)]
    costs = json.loads(subprocess.check_output(command, cwd=ROOT))
    return {job: Cost(*cost) for job, cost in costs.items()}
