"""The command `python -m benchmarks`."""

import shlex
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

from benchmarks import report
from benchmarks.catalogue import CATALOGUE, DEFAULT_SET, WARM_UP, named
from benchmarks.generator import generate
from benchmarks.running import METHODS, Case, Outcome, run_method, run_vroom
from benchmarks.vroom_model import obstacle
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.plans.management.commands.solve import seconds

PROGRAM = "python -m benchmarks"
FILE_SECONDS = 60
VROOM_SECONDS = 120


class Refusal(Exception):
    """The message is for the user."""


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if every run gave a plan that counts, 1 if not, and 2 for bad input."""
    options = _parser().parse_args(arguments)
    try:
        with tempfile.TemporaryDirectory(prefix="tinkerplan-benchmark-") as scratch:
            return _benchmark(options, Path(scratch))
    except (Refusal, files.FileError) as error:
        _say(str(error))
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        PROGRAM,
        description="Plans the same problems with each method.",
    )
    add = parser.add_argument
    large = [name for name in CATALOGUE if name not in DEFAULT_SET]
    add(
        "problems",
        nargs="*",
        metavar="PROBLEM",
        help=f"a problem file or a name. By default {', '.join(DEFAULT_SET)}; "
        f"on request {', '.join(large)}; or all",
    )
    add("--method", action="append", choices=METHODS, help="may be repeated; by default all")
    add("--seed", type=int, default=1, help="of the generator (1)")
    add(
        "--time-limit",
        type=seconds,
        metavar="S",
        help=f"for each solve; by default the problem's own, and {FILE_SECONDS} for a file",
    )
    add("--vroom-limit", type=seconds, metavar="S", help=f"VROOM's time cap ({VROOM_SECONDS})")
    add("--keep", type=Path, metavar="FOLDER", help="write generated problems and plans here")
    only = parser.add_mutually_exclusive_group().add_argument
    only("--generate", type=Path, metavar="FOLDER", help="write the problems here, and plan none")
    only("--write", type=Path, metavar="PAGE", help="replace the results in this Markdown page")
    return parser


def _benchmark(options: Namespace, scratch: Path) -> int:
    if options.write:
        report.surroundings(options.write)
    folder = (options.generate or options.keep or scratch).resolve()
    cases = _cases(options, folder)
    if options.generate:
        print("\n".join(str(case.path) for case in cases))
        return 0

    runs = list(_runs(cases, options.method))
    methods = {method for _, method in runs}
    if not runs:
        raise Refusal("There is nothing to run.")
    if "vroom" in methods and not find_spec("vroom"):
        raise Refusal(
            "VROOM is not installed. Run `pip install -r requirements-benchmark.txt`, "
            "or choose other methods with --method."
        )
    if "joint" in methods:
        _warm_up(scratch)

    outcomes: list[Outcome] = []
    for case, method in runs:
        if method == "vroom":
            outcomes.append(run_vroom(case, options.vroom_limit or VROOM_SECONDS, folder))
        else:
            outcomes.append(run_method(case, method, folder))
        cells = report.cells(outcomes[-1])
        _say(f"{case.name}: " + ", ".join(f"{key} {text}" for key, text in cells.items() if text))

    results = report.report(outcomes, _command(options))
    print(results)
    if any(outcome.fault for outcome in outcomes):
        _say("A run failed." + (f" {options.write} is left as it was." if options.write else ""))
        return 1
    if options.write:
        report.replace_results(options.write, results)
    return 0


def _cases(options: Namespace, folder: Path) -> list[Case]:
    wanted = [
        name
        for given in options.problems or DEFAULT_SET
        for name in (CATALOGUE if given == "all" else [given])
    ]
    cases: dict[str, Case] = {}
    for given in dict.fromkeys(wanted):
        if given in CATALOGUE:
            name, path, limit = given, folder / f"{given}.json", CATALOGUE[given].seconds
            problem = named(given, options.seed)
        elif (path := Path(given).resolve()).exists():
            name, limit, problem = Path(given).name, FILE_SECONDS, files.read_problem(path)
        else:
            raise Refusal(f"{given} is neither a file nor one of {', '.join(CATALOGUE)}.")
        if name in cases or any(path == case.path for case in cases.values()):
            raise Refusal(f"Two problems are called {path.name}; each needs a name of its own.")
        cases[name] = Case(name, path, Instance(problem), options.time_limit or limit)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"Cannot make the folder {folder}: {error.strerror}.") from error
    for name in CATALOGUE.keys() & wanted:
        files.write(cases[name].path, cases[name].instance.problem)
    return list(cases.values())


def _runs(cases: Sequence[Case], chosen: Sequence[str] | None) -> Iterator[tuple[Case, str]]:
    for case in cases:
        for method in filter((chosen or METHODS).__contains__, METHODS):
            if method == "vroom" and (what := obstacle(case.instance)):
                _say(f"{case.name}: not for VROOM, as it has {what}.")
            else:
                yield case, method


def _warm_up(scratch: Path) -> None:
    """Numba compiles once after an install or a change, and no row should pay for that."""
    _say("Warming up.")
    problem, path = generate(WARM_UP.recipe), scratch / "warm-up"
    files.write(path, problem)
    run_method(Case(path.name, path, Instance(problem), WARM_UP.seconds), "joint", scratch)


def _command(options: Namespace) -> str:
    """What gives these results, without the paths of one machine."""
    words = [Path(given).name for given in options.problems]
    for method in options.method or ():
        words += ["--method", method]
    words += ["--seed", str(options.seed)]
    for flag, value in ("--time-limit", options.time_limit), ("--vroom-limit", options.vroom_limit):
        if value:
            words += [flag, f"{value:g}"]
    return f"{PROGRAM} {shlex.join(words)}"


def _say(text: str) -> None:
    print(text, file=sys.stderr)
