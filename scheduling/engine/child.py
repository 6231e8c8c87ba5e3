"""The solver's own process: a problem in on stdin, steps and plans out on stdout, a line each."""

import json
import os
import sys
import threading
from collections.abc import Callable

from scheduling.engine.files import as_json
from scheduling.engine.methods import solve
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.watch import Watch


class Reporter(Watch):
    def __init__(self) -> None:
        # Solvers print as they please, so the messages get a descriptor of their own.
        self._out = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)

    def send(self, **message: object) -> None:
        print(json.dumps(message), file=self._out, flush=True)

    def step(self, percent: int, text: str) -> None:
        self.send(percent=percent, text=text)

    def offer(self, plan: Callable[[], Plan]) -> None:
        self.send(plan=as_json(plan()), final=False)


def _end_with_parent() -> None:
    while os.read(0, 1):
        pass
    os._exit(1)


def main() -> None:
    reporter = Reporter()
    order = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_parent, daemon=True).start()
    plan = solve(Problem.model_validate(order["problem"]), order["method"], reporter)
    reporter.send(plan=as_json(plan), final=True)


if __name__ == "__main__":
    main()
