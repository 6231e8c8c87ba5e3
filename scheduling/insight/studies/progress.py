"""How far studies have come."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import NamedTuple

from django.utils import timezone

from scheduling.insight.studies.claims import SILENT_FOR_TOO_LONG
from scheduling.insight.studies.models import OPEN, Scenario, Status, Study

# A free worker answers well within this.
PATIENCE = timedelta(seconds=15)


class Progress(NamedTuple):
    status: Status
    percent: int
    # Scenarios.
    done: int
    total: int
    failed: int
    # No worker is busy with this study or any other, so there may be none.
    waiting_for_worker: bool


class Row(NamedTuple):
    status: str
    nights_done: int
    effort: float


def progress_of(studies: Iterable[Study]) -> dict[int, Progress]:
    studies, now = list(studies), timezone.now()
    rows = defaultdict(list)
    for study_id, status, nights, effort in Scenario.objects.filter(study__in=studies).values_list(
        "study", "status", "nights_done", "effort"
    ):
        rows[study_id].append(Row(status, nights, effort))
    idle = not Scenario.objects.filter(heartbeat_at__gte=now - SILENT_FOR_TOO_LONG).exists()
    return {
        study.pk: _progress(study, rows[study.pk], idle and study.created_at < now - PATIENCE)
        for study in studies
    }


def _progress(study: Study, rows: Sequence[Row], unattended: bool) -> Progress:
    status, days = _status(rows), study.period.length
    percent = 100
    if status in (*OPEN, Status.CANCELLED):
        ended = Status.DONE, Status.FAILED
        behind = sum(r.effort * (1 if r.status in ended else r.nights_done / days) for r in rows)
        percent = min(99, int(100 * behind / sum(row.effort for row in rows)))
    statuses = [row.status for row in rows]
    return Progress(
        status=status,
        percent=percent,
        done=statuses.count(Status.DONE),
        total=len(rows),
        failed=statuses.count(Status.FAILED),
        waiting_for_worker=status in OPEN and unattended,
    )


def _status(rows: Sequence[Row]) -> Status:
    statuses = {row.status for row in rows}
    if statuses == {Status.QUEUED} and not any(row.nights_done for row in rows):
        return Status.QUEUED
    if statuses.intersection(OPEN):
        return Status.RUNNING
    if Status.CANCELLED in statuses:
        return Status.CANCELLED
    return Status.FAILED if statuses == {Status.FAILED} else Status.DONE
