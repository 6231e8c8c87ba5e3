"""Planning many problems in one process that can be killed, at the lowest priority."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing

from scheduling.engine.crew import LocalCrew
from scheduling.engine.plan import Method, Plan
from scheduling.engine.problem import Problem
from scheduling.engine.process import SolverProcess
from scheduling.engine.supervisor import Run, order_to_solve

# For a solver that hangs without computing: so many times its limit, on the clock.
MOST_SLOWDOWN = 50


class SolverError(Exception):
    """The solver crashed, or gave a plan that breaks a rule."""


class BackgroundSolver:
    """Starting a process takes longer than planning a small day, so one stays until `close`."""

    def __init__(self, tick: Callable[[], object]) -> None:
        """`tick` is called at least four times a second. To end the search, it raises."""
        self._tick, self._held = tick, ExitStack()
        self._process: SolverProcess | None = None

    def solve(self, problem: Problem, method: Method, time_limit: float) -> Plan:
        """As `supervise`, but a failure is an error, and the limit is in CPU seconds.

        This process makes way for all others, and its plans must not suffer for that.
        """
        deadline = time.monotonic() + MOST_SLOWDOWN * time_limit
        order = order_to_solve(problem, method) | {"background": True, "cpu_seconds": time_limit}
        if self._process:
            self._process.send(order)
        else:
            self._process = self._held.enter_context(SolverProcess(order))
        done = False
        try:
            with closing(LocalCrew()) as crew:
                run = Run(problem, method, self._process, crew)
                plan = run.follow(deadline, lambda progress: None, self._never_stop)
            if run.failure:
                raise SolverError(run.failure)
            done = run.result is not None
        finally:
            if not done:
                # It is still at work on this problem, and would answer the next with its plan.
                self.close()
        return plan

    def close(self) -> None:
        self._process = None
        self._held.close()

    def _never_stop(self) -> bool:
        self._tick()
        return False
