"""Handing each slice to one worker at a time."""

import os
import socket
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import F, Q
from django.utils import timezone

from scheduling.engine.crew import DrivesData, SliceData, solve_in_process
from scheduling.plans.models import RunStatus, Slice, SliceStatus
from scheduling.plans.pacing import paced
from scheduling.plans.waking import wake

# Short, since the round waits for it and solving a slice twice does no harm.
SILENT_FOR_TOO_LONG = timedelta(seconds=15)
WANTED = Q(run__status=RunStatus.RUNNING, attempt=F("run__attempt"))


@dataclass(frozen=True)
class Claim:
    pk: int
    number: int
    data: SliceData

    def beat(self) -> bool:
        """Whether the slice is still wanted, and from this worker."""
        return self._write()

    def deliver(self, drives: DrivesData) -> None:
        self._write(status=SliceStatus.DONE, result=drives)

    def _write(self, **fields: object) -> bool:
        mine = Slice.objects.filter(pk=self.pk, claims=self.number)
        return bool(mine.update(heartbeat_at=timezone.now(), **fields))


def claim(run_id: int) -> Claim | None:
    """The run's first slice that nobody has, or whose worker has died."""
    while True:
        now = timezone.now()
        dead = Q(status=SliceStatus.TAKEN, heartbeat_at__lt=now - SILENT_FOR_TOO_LONG)
        free = Slice.objects.filter(Q(status=SliceStatus.WAITING) | dead, run=run_id)
        row = free.filter(WANTED).first()
        if row is None:
            return None
        if free.filter(pk=row.pk, claims=row.claims).update(
            status=SliceStatus.TAKEN,
            claims=row.claims + 1,
            worker=f"{socket.gethostname()}:{os.getpid()}",
            heartbeat_at=now,
        ):
            return Claim(row.pk, row.claims + 1, row.data)


def call_for_help(run_id: int) -> None:
    """One message, and whoever answers sends the next: other tasks never queue behind many."""
    if Slice.objects.filter(run=run_id, status=SliceStatus.WAITING).exists():
        wake("solve_slice", [run_id])


def help_with(run_id: int) -> bool:
    """Solve one of the run's slices, if one is free."""
    mine = claim(run_id)
    if mine is None:
        return False
    call_for_help(run_id)
    mine.deliver(solve_in_process(mine.data, paced(mine.beat)))
    return True


def delete_abandoned() -> None:
    """An attempt deletes its own slices, unless its worker died."""
    Slice.objects.exclude(WANTED).delete()
