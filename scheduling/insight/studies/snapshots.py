"""Taking a study's snapshot once, and keeping it for as long as it is needed."""

import threading
import zlib
from typing import Any

from django.db import transaction

from bookings.promises import ECONOMIC
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.snapshot import Snapshot, take_snapshot
from scheduling.insight.scenario.terms import class_terms
from scheduling.insight.studies.models import OPEN, Scenario, StoredSnapshot, Study

# A worker's other threads wait for the snapshot instead of taking it too.
_taking = threading.Lock()


def packed(snapshot: Snapshot) -> bytes:
    # Which keys of `live` are set has a meaning, so the others stay out.
    return zlib.compress(snapshot.model_dump_json(exclude_unset=True).encode(), 1)


def live_of(snapshot: Snapshot) -> dict[str, Any]:
    """For `Study.live`."""
    return snapshot.live.given() | {"shared": class_terms(snapshot, Changes())[ECONOMIC]["shared"]}


def snapshot_of(study: Study) -> Snapshot | None:
    """`None` once the study has ended. Takes it if the start did not, and may raise `Refused`."""
    stored = StoredSnapshot.objects.filter(pk=study.pk)
    if (due := stored.filter(data=None)).exists():
        with _taking:
            if due.exists():
                snapshot = take_snapshot(study.period)
                data = packed(snapshot)
                with transaction.atomic():
                    study.lock()
                    # Of workers that took one together, all go on with that of the first.
                    if due.update(data=data):
                        Study.objects.filter(pk=study.pk).update(live=live_of(snapshot))
    kept = stored.values_list("data", flat=True).first()
    return Snapshot.model_validate_json(zlib.decompress(kept)) if kept else None


def forget_unneeded() -> None:
    needed = Scenario.objects.filter(status__in=OPEN).values("study")
    unneeded = StoredSnapshot.objects.exclude(study__in=needed)
    if unneeded.exists():
        unneeded.delete()
