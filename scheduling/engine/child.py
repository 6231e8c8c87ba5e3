"""The solver's own process. Orders come in on stdin and news goes out on stdout, a line each."""

import json
import os
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pydantic import TypeAdapter

from scheduling.engine.files import as_json
from scheduling.engine.methods import Planning
from scheduling.engine.plan import Drive
from scheduling.engine.problem import Problem
from scheduling.engine.watch import Result, Slice, Watch

DRIVES = TypeAdapter(list[Drive] | None)
# Writing up plans may take one part in this many of the time.
WRITING_SHARE = 8


class Reporter(Watch):
    def __init__(self) -> None:
        # Solvers print as they please, so the messages get a descriptor of their own.
        self._out = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        self.orders: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self.planning: Planning | None = None
        self._pending: Callable[[], Result] | None = None
        self._next_offer = 0.0
        self._step = (0, "")
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, **message: object) -> None:
        print(json.dumps(message), file=self._out, flush=True)

    def step(self, percent: int, text: str) -> None:
        # Another kind of step may take long, so it does not leave a plan waiting.
        self._flush(now=text != self._step[1])
        if (step := (max(percent, self._step[0]), text)) != self._step:
            self._step = step
            self.send(percent=step[0], text=text)

    def offer(self, result: Callable[[], Result]) -> None:
        self._pending = result
        self._flush()

    def solve_slices(self, slices: Sequence[Slice]) -> Iterator[Sequence[Drive] | None]:
        self.send(slices=[as_json(piece) for piece in slices])
        results: dict[int, Any] = {}
        for number in range(len(slices)):
            while number not in results:
                self._flush()
                answer = self.orders.get()
                results[answer["slice"]] = answer["drives"]
            yield DRIVES.validate_python(results.pop(number))

    def _flush(self, *, now: bool = False) -> None:
        began = time.monotonic()
        if self._pending and self.planning and (now or began >= self._next_offer):
            self.send(plan=as_json(self.planning.plan(self._pending())), final=False)
            self._pending = None
            self._next_offer = began + WRITING_SHARE * (time.monotonic() - began)

    def _listen(self) -> None:
        # Not through sys.stdin, whose lock this thread would still hold at exit.
        with open(0, "rb", closefd=False) as orders:
            for line in orders:
                if line.endswith(b"\n"):
                    self.orders.put(json.loads(line))
        os._exit(1)  # The parent is gone.


def main() -> None:
    reporter = Reporter()
    order = reporter.orders.get()
    if "slice" in order:
        from scheduling.engine.joint.method import solve_slice

        drives = solve_slice(Slice.model_validate(order["slice"]))
        reporter.send(drives=DRIVES.dump_python(drives, mode="json"))
        return
    reporter.planning = Planning(Problem.model_validate(order["problem"]), order["method"])
    reporter.send(plan=as_json(reporter.planning.solve(reporter, order["seed"])), final=True)


if __name__ == "__main__":
    main()
