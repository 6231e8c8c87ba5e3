"""The engine's `Crew`, made of the workers."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from scheduling.engine.crew import DrivesData, SliceData, solve_in_process
from scheduling.engine.english import english
from scheduling.plans.models import Run, Slice, SliceStatus
from scheduling.plans.pacing import paced
from scheduling.plans.slices import Claim, call_for_help, claim


class WorkerCrew:
    """The run's own worker takes slices too, so it finishes even if nobody comes to help."""

    def __init__(self, run: Run, note: Callable[[str], None]) -> None:
        self._run, self._note = run, note
        self._rows = Slice.objects.filter(run=run, attempt=run.attempt)
        self._round = 0
        self._open: set[int] = set()
        self._own: _OwnSlice | None = None

    def begin(self, slices: Sequence[SliceData]) -> None:
        self.close()
        self._round, self._open = self._round + 1, set(range(len(slices)))
        Slice.objects.bulk_create(
            Slice(run=self._run, attempt=self._run.attempt, round=self._round, position=n, data=d)
            for n, d in enumerate(slices)
        )
        self._do_own_share()
        call_for_help(self._run.pk)

    def finished(self) -> dict[int, DrivesData]:
        if not self._open:
            return {}
        self._do_own_share()
        done = self._rows.filter(status=SliceStatus.DONE, position__in=self._open)
        results = dict(done.values_list("position", "result"))
        self._open -= results.keys()
        if not self._open:
            workers = list(self._rows.values_list("worker", flat=True))
            self._note(
                english(
                    "Round %(round)s: slices %(slices)s, workers %(workers)s.",
                    round=self._round,
                    slices=len(workers),
                    workers=len(set(workers)),
                )
            )
        return results

    def close(self) -> None:
        if self._own:
            self._own.end()
        self._own, self._open = None, set()
        if self._round:
            # The other workers see at their next heartbeat that their slice is gone.
            self._rows.delete()

    def _do_own_share(self) -> None:
        if self._own and not self._own.tend():
            self._own = None
        if self._own is None and (mine := claim(self._run.pk)):
            self._own = _OwnSlice(mine)


class _OwnSlice:
    """A thread waits for the solver. Only the caller's thread uses the database."""

    def __init__(self, claim: Claim) -> None:
        self._claim, self._wanted = claim, paced(claim.beat)
        self._ended, self._thread = threading.Event(), ThreadPoolExecutor(1)
        self._drives: Future[DrivesData] = self._thread.submit(
            solve_in_process, claim.data, lambda: not self._ended.is_set()
        )

    def tend(self) -> bool:
        """Whether it is still being solved."""
        if self._drives.done():
            self._claim.deliver(self._drives.result())
        elif self._wanted():
            return True
        self.end()
        return False

    def end(self) -> None:
        self._ended.set()
        self._thread.shutdown()
