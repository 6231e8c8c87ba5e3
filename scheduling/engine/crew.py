"""Who solves the slices of a large problem."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol

from scheduling.engine.process import SolverProcess

# A slice and its drives as JSON, for a queue or a database to carry. No drives means no result.
SliceData = dict[str, Any]
DrivesData = list[dict[str, Any]] | None

MOST_PROCESSES = 8


class Crew(Protocol):
    def begin(self, slices: Sequence[SliceData]) -> None:
        """Start on a round. The one before it has finished."""

    def finished(self) -> dict[int, DrivesData]:
        """The results that came in since the last call, by position in the round. Never waits."""

    def close(self) -> None:
        """Give up on whatever is left."""


def solve_in_process(piece: SliceData, wanted: Callable[[], bool]) -> DrivesData:
    """One slice, in a solver process that is killed once the result is no longer `wanted`."""
    with SolverProcess({"slice": piece}) as solver:
        while wanted():
            message = solver.next_message(0.2)
            if message != {}:
                return None if message is None else message["drives"]
    return None


class LocalCrew:
    """A solver process for each core of this machine."""

    def __init__(self) -> None:
        self._closed = threading.Event()
        self._pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_PROCESSES))
        self._open: dict[int, Future[DrivesData]] = {}

    def begin(self, slices: Sequence[SliceData]) -> None:
        self._open = {
            number: self._pool.submit(solve_in_process, piece, lambda: not self._closed.is_set())
            for number, piece in enumerate(slices)
        }

    def finished(self) -> dict[int, DrivesData]:
        done = [number for number, future in self._open.items() if future.done()]
        return {number: self._open.pop(number).result() for number in done}

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)
