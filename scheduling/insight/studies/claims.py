"""Handing each scenario to one worker at a time, and sharing the workers between studies."""

import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import timedelta

from django.db import DatabaseError, connection
from django.db.models import Count, F, Max, Q
from django.utils import timezone
from django.utils.translation import gettext_noop

from scheduling.insight.scenario.replaying import Night
from scheduling.insight.studies.models import Scenario, Status
from scheduling.insight.studies.snapshots import forget_unneeded

SILENT_FOR_TOO_LONG = timedelta(seconds=60)
MOST_ATTEMPTS = 3
# SQLite has one writer, so a worker mostly reads.
SECONDS_BETWEEN_READS, SECONDS_BETWEEN_WRITES = 0.5, 15


class Claim:
    """Once the scenario is cancelled, deleted or taken over, nothing of this is written."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.held = scenario, True
        self._figures, self._nights = scenario.figures, scenario.nights_done
        self._mine = Scenario.objects.filter(
            pk=scenario.pk, status=Status.RUNNING, attempt=scenario.attempt
        )
        self._read_at = self._written_at = time.monotonic()

    def beat(self) -> bool:
        """Whether the scenario is still wanted, and from this worker."""
        now = time.monotonic()
        if now >= self._written_at + SECONDS_BETWEEN_WRITES:
            self._write()
        elif now >= self._read_at + SECONDS_BETWEEN_READS:
            self.held, self._read_at = self._mine.exists(), now
        return self.held

    @contextmanager
    def kept_alive(self) -> Iterator[None]:
        """While live work has the cores, a step between two beats can take minutes."""
        ended = threading.Event()

        def stand_in() -> None:
            while not ended.wait(SECONDS_BETWEEN_WRITES):
                if time.monotonic() >= self._written_at + 1.5 * SECONDS_BETWEEN_WRITES:
                    with suppress(DatabaseError), closing(connection):
                        self._mine.update(heartbeat_at=timezone.now())

        thread = threading.Thread(target=stand_in, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def store(self, night: Night) -> None:
        """One statement, so the sum and the place to go on from always agree."""
        self._figures += night.figures
        self._nights += 1
        fields = {"totals": self._figures.model_dump(mode="json"), "nights_done": self._nights}
        if night.day == self.scenario.study.last_day:
            self._end(status=Status.DONE, **fields)
        else:
            self._write(resume=night.resume, failures=0, **fields)

    def fail(self, error: str) -> None:
        self._end(status=Status.FAILED, error=error)

    def give_back(self) -> None:
        if self.held:
            self._write(status=Status.QUEUED)
            self.held = False

    def _end(self, **fields: object) -> None:
        self._write(resume=None, **fields)
        self.held = False
        forget_unneeded()

    def _write(self, **fields: object) -> None:
        self.held = bool(self._mine.update(heartbeat_at=timezone.now(), **fields))
        self._read_at = self._written_at = time.monotonic()


def next_study(*, giving_back: Scenario | None = None) -> int | None:
    """Of those that want a worker, the one with the fewest, and then the one served longest ago."""
    mine = Q(pk=giving_back.pk if giving_back else 0)
    wanting = Scenario.objects.filter(Q(status=Status.QUEUED) | mine).values("study")
    return (
        Scenario.objects.filter(study__in=wanting)
        .values("study")
        .annotate(
            workers=Count("pk", filter=Q(status=Status.RUNNING) & ~mine),
            served_at=Max("heartbeat_at"),
        )
        .order_by("workers", F("served_at").asc(nulls_first=True), "study_id")
        .values_list("study", flat=True)
        .first()
    )


def claim() -> Claim | None:
    """A study's slowest scenario goes first, so that its workers end together."""
    while (study_id := next_study()) is not None:
        queued = Scenario.objects.filter(study=study_id, status=Status.QUEUED)
        row = queued.select_related("study").order_by("-effort", "number").first()
        if row and queued.filter(pk=row.pk, attempt=row.attempt).update(
            status=Status.RUNNING, attempt=row.attempt + 1, heartbeat_at=timezone.now()
        ):
            row.attempt += 1
            return Claim(row)
    return None


def recover() -> None:
    """Queue again the scenarios whose worker has died, and fail those that keep killing it."""
    long_ago = timezone.now() - SILENT_FOR_TOO_LONG
    silent = Scenario.objects.filter(status=Status.RUNNING, heartbeat_at__lt=long_ago)
    error = gettext_noop("The worker stopped %(times)s times on one night.") % {
        "times": MOST_ATTEMPTS
    }
    # One row at a time, so that this holds no lock while it waits for a cancel.
    for pk in silent.values_list("pk", flat=True):
        row = silent.filter(pk=pk)
        row.filter(failures__gte=MOST_ATTEMPTS - 1).update(
            status=Status.FAILED, error=error, resume=None
        )
        row.update(status=Status.QUEUED, failures=F("failures") + 1)
    forget_unneeded()
