"""The solver's own process. Orders come in on stdin and news goes out on stdout, a line each."""

import json
import math
import os
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pydantic import TypeAdapter

from scheduling.engine.files import as_json
from scheduling.engine.methods import Alone, Planning
from scheduling.engine.plan import Drive
from scheduling.engine.priority import give_way, solver_niceness
from scheduling.engine.problem import Problem
from scheduling.engine.watch import Result, Slice, Watch

LOWEST_PRIORITY = 19
DRIVES = TypeAdapter(list[Drive] | None)
# Writing up plans may take one part in this many of the time.
WRITING_SHARE = 8
# In the background, a small day is usually done before a plan on the way would be of any use.
SMALL_DAY, QUIET_SECONDS = 200, 0.5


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
        self._background, self._quiet_until = False, 0.0
        self._sending = threading.Lock()
        threading.Thread(target=self._listen, daemon=True).start()

    def solve(self, order: dict[str, Any]) -> None:
        self.planning = Planning(Problem.model_validate(order["problem"]), order["method"])
        self._pending, self._step, self._background = None, (0, ""), "background" in order
        quiet = self._background and len(self.planning.whole) <= SMALL_DAY
        self._quiet_until = time.monotonic() + quiet * QUIET_SECONDS
        with self._timed(order.get("cpu_seconds", math.inf)):
            plan = self.planning.solve(self, order["seed"])
        self.send(plan=as_json(plan), final=True)

    @contextmanager
    def _timed(self, cpu_seconds: float) -> Iterator[None]:
        """Says when the search has had so much of a core, and never after it has ended."""
        end, over = time.process_time() + cpu_seconds, threading.Event()

        def watch() -> None:
            while not over.wait(min(end - time.process_time() + 0.01, 60)):
                if time.process_time() >= end:
                    return self.send(out_of_time=True)

        (watcher := threading.Thread(target=watch, daemon=True)).start()
        yield
        over.set()
        watcher.join()

    def send(self, **message: object) -> None:
        with self._sending:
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
        if self._background:
            # One core is all that it may take.
            self._flush(now=True)
            yield from Alone().solve_slices(slices)
            return
        self.send(slices=[as_json(piece) for piece in slices])
        results: dict[int, Any] = {}
        for number in range(len(slices)):
            while number not in results:
                self._flush()
                answer = self.orders.get()
                results[answer["slice"]] = answer["drives"]
            yield DRIVES.validate_python(results.pop(number))

    def _flush(self, *, now: bool = False) -> None:
        if (began := time.monotonic()) < self._quiet_until:
            return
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
    if niceness := solver_niceness():
        give_way(LOWEST_PRIORITY if "background" in order else niceness)
    if "slice" in order:
        from scheduling.engine.joint.method import solve_slice

        drives = solve_slice(Slice.model_validate(order["slice"]))
        reporter.send(drives=DRIVES.dump_python(drives, mode="json"))
        return
    if "background" in order:
        os.nice(LOWEST_PRIORITY)
    reporter.solve(order)
    while "background" in order:
        reporter.solve(reporter.orders.get())


if __name__ == "__main__":
    main()
