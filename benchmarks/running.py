"""One method on one problem, in a process of its own, and the verdict on its plan."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks import vroom_model
from benchmarks.measuring import Measurement, measure
from benchmarks.vroom_plan import as_plan
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.validator import validate
from scheduling.engine.violations import Rule, Violation

METHODS = ("greedy", "two-stage", "joint", "vroom")
# What time windows and capacities cannot forbid. Any other violation is a fault in the model.
LOOSER_IN_VROOM = frozenset(
    {
        Rule.DIRECTION,
        Rule.STOP_ORDER,
        Rule.EXTRA,
        Rule.WAIT,
        Rule.AIRPORT_TIME,
        Rule.BOOKINGS_PER_RIDE,
    }
)


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    instance: Instance
    seconds: float


@dataclass(frozen=True)
class Outcome:
    case: Case
    method: str
    time_limit: float
    measurement: Measurement
    # Either a plan, or the reason why there is none that counts.
    plan: Plan | None = None
    fault: str | None = None
    tolerated: tuple[Violation, ...] = ()


def run_method(case: Case, method: str, folder: Path) -> Outcome:
    out = folder / f"{case.name}.{method}.plan.json"
    options: list[str | Path] = [
        "--method",
        method,
        "--time-limit",
        str(case.seconds),
        "--out",
        out,
    ]
    command = [sys.executable, "manage.py", "solve", case.path, *options]
    measurement = measure(command, _patience(case.seconds))
    plan = None if measurement.failure else files.read_plan(out)
    return judged(case, method, case.seconds, measurement, plan)


def run_vroom(case: Case, cap: float, folder: Path) -> Outcome:
    out = folder / f"{case.name}.vroom.routes.json"
    command: list[str | Path] = [sys.executable, "-m", vroom_model.__name__]
    measurement = measure([*command, case.path, out, str(cap)], _patience(cap))
    plan = None
    if not measurement.failure:
        routes = [vroom_model.Route(*route) for route in json.loads(out.read_bytes())]
        plan = as_plan(case.instance, routes)
        files.write(folder / f"{case.name}.vroom.plan.json", plan)
    return judged(case, "vroom", cap, measurement, plan)


def judged(
    case: Case, method: str, time_limit: float, measurement: Measurement, plan: Plan | None
) -> Outcome:
    run = case, method, time_limit, measurement
    if plan is None:
        return Outcome(*run, fault=f"failed: {measurement.failure}")
    if plan.warning:
        # A plan that was saved from a crash or a time-out is not this method's result.
        return Outcome(*run, fault=f"failed: {plan.warning}")
    violations = validate(case.instance, plan)
    for violation in violations:
        if method != "vroom" or violation.rule not in LOOSER_IN_VROOM:
            return Outcome(*run, fault=f"invalid plan: {violation}")
    return Outcome(*run, plan=plan, tolerated=tuple(violations))


def _patience(time_limit: float) -> float:
    """When to kill a process. VROOM builds its first routes without looking at the clock."""
    return 2 * time_limit + 30
