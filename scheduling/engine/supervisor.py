"""Planning in a process that can be killed. Whatever happens there, a valid plan comes back."""

import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from scheduling.engine.crew import Crew, LocalCrew
from scheduling.engine.disturbance import rank
from scheduling.engine.english import english
from scheduling.engine.files import as_json
from scheduling.engine.methods import Planning
from scheduling.engine.plan import Ending, Method, Plan
from scheduling.engine.problem import Problem
from scheduling.engine.process import SolverProcess
from scheduling.engine.validator import validate

TICK_SECONDS = 0.25
REPORT_SECONDS = 1.0


@dataclass(frozen=True)
class Progress:
    percent: int
    step: str
    # Of the best plan so far.
    cost: float
    lower_bound: float | None


def supervise(
    problem: Problem,
    method: Method,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] = lambda progress: None,
    *,
    stop: Callable[[], bool] = lambda: False,
    seed: int = 0,
    crew: Crew | None = None,
) -> Plan:
    """The method's plan; or the best valid one so far, at the time limit or once `stop` says so.

    That one has a `warning` unless `joint` had got past its two-stage start. `progress` is called
    on any news, and every second in between. If it raises, the solver ends.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    order = order_to_solve(problem, method, seed)
    with SolverProcess(order) as solver, closing(crew or LocalCrew()) as helpers:
        return Run(problem, method, solver, helpers).follow(deadline, progress, stop)


def order_to_solve(problem: Problem, method: Method, seed: int = 0) -> dict[str, Any]:
    return {"problem": as_json(problem), "method": method, "seed": seed}


class Run:
    """A solver at work on one problem, of which it has the order already."""

    def __init__(self, problem: Problem, method: Method, solver: SolverProcess, crew: Crew) -> None:
        began, planning = time.monotonic(), Planning(problem, method)
        self._instance, self._solver, self._crew = planning.whole, solver, crew
        self._best = self._solo = planning.solo()
        self.progress = Progress(0, english("Starting the solver"), self._best.cost, None)
        self.result: Plan | None = None
        # What went wrong with the solver, if anything. Running out of time is no failure.
        self.failure = ""
        self._out_of_time = False
        # Checking the last plan and handing it on take about as long as that took.
        self._reserve = 2 * (time.monotonic() - began)

    def follow(
        self, deadline: float, progress: Callable[[Progress], None], stop: Callable[[], bool]
    ) -> Plan:
        reported, due = None, 0.0
        while self.result is None:
            if self.progress != reported or time.monotonic() >= due:
                progress(reported := self.progress)
                due = time.monotonic() + REPORT_SECONDS
            if stop():
                return self.cut_short("stopped", english("The solver was stopped."))
            if (left := deadline - self._reserve - time.monotonic()) <= 0 or self._out_of_time:
                return self.cut_short("time limit", english("The solver ran out of time."))
            self.listen(min(left, TICK_SECONDS))
        return self.result

    def listen(self, seconds: float) -> None:
        for number, drives in self._crew.finished().items():
            self._solver.send({"slice": number, "drives": drives})
        message = self._solver.next_message(seconds)
        if message is None:
            self._fail(english("The solver crashed (%(cause)s).", cause=self._solver.cause()))
        elif "plan" in message:
            self._take(message)
        elif "out_of_time" in message:
            self._out_of_time = True
        elif "slices" in message:
            self._crew.begin(message["slices"])
        elif message:
            self.progress = replace(self.progress, percent=message["percent"], step=message["text"])

    def cut_short(self, ending: Ending, trouble: str) -> Plan:
        if self._best.lower_bound is None:
            return self._with_warning(trouble)
        return self._best.model_copy(update={"ended": ending})

    def _take(self, message: dict[str, Any]) -> None:
        plan, problem = Plan.model_validate(message["plan"]), self._instance.problem
        if violations := validate(self._instance, plan):
            self._fail(
                english("The solver gave a plan that breaks a rule (%(why)s).", why=violations[0])
            )
        elif message["final"]:
            self.result = plan
        # From its start on, `joint` sends only plans that are no worse, and those have a bound.
        elif plan.lower_bound is not None or rank(problem, plan) < rank(problem, self._best):
            self._best = plan
            self.progress = replace(self.progress, cost=plan.cost, lower_bound=plan.lower_bound)

    def _fail(self, trouble: str) -> None:
        self.failure, self.result = trouble, self._with_warning(trouble)

    def _with_warning(self, trouble: str) -> Plan:
        alone = self._best is self._solo
        kept = (
            english("Every booking rides alone.")
            if alone
            else english("This is its best plan so far.")
        )
        return self._best.model_copy(update={"warning": f"{trouble} {kept}"})
