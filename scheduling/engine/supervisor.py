"""Planning in a process that can be killed. Whatever happens there, a valid plan comes back."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from scheduling.engine.assignment import first_come
from scheduling.engine.files import as_json
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Method, Plan
from scheduling.engine.problem import Problem
from scheduling.engine.rides import solo_rides
from scheduling.engine.validator import validate
from scheduling.engine.writeup import write_up

# -P keeps the working folder's files from shadowing modules.
COMMAND = [sys.executable, "-P", "-m", "scheduling.engine.child"]
TICK_SECONDS = 1.0

Progress = Callable[[int, str], None]


def supervise(
    problem: Problem,
    method: Method,
    time_limit: float | None = None,
    progress: Progress = lambda percent, text: None,
) -> Plan:
    """The method's plan; or, with a `warning`, the best valid one when the solver fell short.

    `progress` is called at each step, and every second in between. If it raises, the solver ends.
    """
    deadline = time.monotonic() + (float("inf") if time_limit is None else time_limit)
    with _Solver({"problem": as_json(problem), "method": method}) as solver:
        began = time.monotonic()
        instance = Instance(problem)
        best = solo = _solo_plan(instance, method)
        # Checking the last plan and handing it on take about as long as that took.
        deadline -= 2 * (time.monotonic() - began)
        step, trouble = (0, "Starting the solver"), ""
        while not trouble:
            progress(*step)
            left = deadline - time.monotonic()
            message = solver.next_message(min(left, TICK_SECONDS)) if left > 0 else {}
            if message is None:
                trouble = f"The solver crashed ({solver.cause()})."
            elif "plan" in message:
                plan = Plan.model_validate(message["plan"])
                if violations := validate(instance, plan):
                    trouble = f"The solver gave a plan that breaks a rule ({violations[0]})."
                elif message["final"]:
                    return plan
                else:
                    best = min(best, plan, key=lambda p: (len(p.unplanned), p.cost))
            elif message:
                step = message["percent"], message["text"]
            elif left <= 0:
                trouble = "The solver ran out of time."
    kept = "Every booking rides alone." if best is solo else "This is its best plan so far."
    return best.model_copy(update={"warning": f"{trouble} {kept}"})


def _solo_plan(instance: Instance, method: Method) -> Plan:
    rides = solo_rides(instance)
    alone = [(ride,) for ride in range(len(rides))]
    return write_up(instance, method, rides, first_come(instance, rides, alone))


class _Solver:
    def __init__(self, order: dict[str, Any]) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            # Ctrl-C in the terminal is for the parent to act on, and must not look like a crash.
            start_new_session=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(path), "OPENBLAS_NUM_THREADS": "1"},
        )
        self._messages: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        pipes = self._process.stdin, self._process.stdout
        self._talker = threading.Thread(target=self._talk, args=(order, *pipes), daemon=True)
        self._talker.start()

    def __enter__(self) -> "_Solver":
        return self

    def __exit__(self, *details: object) -> None:
        self._process.kill()
        self._process.wait()
        self._talker.join()
        self._errors.close()

    def next_message(self, timeout: float) -> dict[str, Any] | None:
        """Empty if nothing came in time, and `None` once the solver has fallen silent."""
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return {}

    def cause(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(TICK_SECONDS)
        code = self._process.returncode
        if code is not None and code < 0:
            return "its process was killed" if -code == 9 else f"signal {-code}"
        self._errors.seek(0)
        lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:300] if lines else f"exit code {code}"

    def _talk(self, order: dict[str, Any], to_solver: IO[bytes], from_solver: IO[bytes]) -> None:
        # Its stdin stays open: the solver ends itself when that closes, as it does if we die.
        with suppress(OSError, ValueError), to_solver, from_solver:
            to_solver.write(json.dumps(order).encode() + b"\n")
            to_solver.flush()
            for line in from_solver:
                self._messages.put(json.loads(line))
        self._messages.put(None)
