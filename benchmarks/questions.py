"""The command `python -m benchmarks.questions`: how long the quick questions take."""

import random
import sys
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from operator import methodcaller
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

from benchmarks.catalogue import named
from benchmarks.running import Case, run_method
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.questions import HandStop, QuestionError, Questions

# A planner asks about bookings that are close in time, and those also take the most work.
NEIGHBOURS = 20
SOLVE_SECONDS = 15

Question = Callable[[Questions], object]


def main(arguments: Sequence[str] | None = None) -> int:
    parser = ArgumentParser("python -m benchmarks.questions", description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="a problem and its plan (day-500)")
    add("--seed", type=int, default=1, help="of the generator and the questions (1)")
    options = parser.parse_args(arguments)
    if len(options.files) not in (0, 2):
        parser.error("give a problem and its plan, or neither")
    try:
        if options.files:
            problem, plan = files.read_problem(options.files[0]), files.read_plan(options.files[1])
        else:
            problem = named("day-500", options.seed)
            plan = _planned(problem)
        Questions(problem, plan)
    except (files.FileError, QuestionError) as error:
        print(error, file=sys.stderr)
        return 2

    times: dict[str, list[tuple[float, float]]] = {}
    for name, question in _questions(problem, plan, random.Random(options.seed)):
        wall, cpu = perf_counter(), process_time()
        question(Questions(problem, plan))
        times.setdefault(name, []).append((perf_counter() - wall, process_time() - cpu))
    print(f"{len(problem.bookings):,} bookings. Each time includes building `Questions`.\n")
    print("| Question | Asked | Median ms | Worst ms | Worst CPU ms |\n|---|--:|--:|--:|--:|")
    for name, taken in times.items():
        walls, cpus = zip(*taken, strict=True)
        cells = " | ".join(f"{1000 * t:.0f}" for t in (median(walls), max(walls), max(cpus)))
        print(f"| `{name}` | {len(taken)} | {cells} |")
    return 0


def _planned(problem: Problem) -> Plan:
    """In another process, so that this one has no solver loaded, as a web server has none."""
    print("Planning the day.", file=sys.stderr)
    with TemporaryDirectory(prefix="tinkerplan-benchmark-") as scratch:
        case = Case("day-500", Path(scratch, "problem.json"), Instance(problem), SOLVE_SECONDS)
        files.write(case.path, problem)
        outcome = run_method(case, "joint", Path(scratch))
    if outcome.plan is None:
        raise SystemExit(f"The day could not be planned: {outcome.fault}")
    return outcome.plan


def _questions(problem: Problem, plan: Plan, rng: random.Random) -> Iterator[tuple[str, Question]]:
    names = [b.reference for b in sorted(problem.bookings, key=lambda b: b.time.timestamp())]
    for name in names:
        yield "best_places", methodcaller("best_places", name)
    for drive in plan.drives:
        stops = [HandStop(stop.pickup, stop.dropoff) for stop in drive.stops]
        yield "try_drive", methodcaller("try_drive", drive.carrier, drive.vehicle, stops)
    for n, name in enumerate(names[:-1], 1):
        other = rng.choice(names[n : n + NEIGHBOURS])
        yield "why_not_together", methodcaller("why_not_together", name, other)


if __name__ == "__main__":
    raise SystemExit(main())
