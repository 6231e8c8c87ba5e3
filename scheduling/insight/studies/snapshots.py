"""Keeping a study's snapshot for as long as it is needed."""

import zlib

from scheduling.insight.scenario.snapshot import Snapshot
from scheduling.insight.studies.models import OPEN, Scenario, StoredSnapshot


def packed(snapshot: Snapshot) -> bytes:
    # Which keys of `live` are set has a meaning, so the others stay out.
    return zlib.compress(snapshot.model_dump_json(exclude_unset=True).encode(), 1)


def snapshot_of(study_id: int) -> Snapshot | None:
    """`None` once the study has ended."""
    row = StoredSnapshot.objects.filter(pk=study_id).first()
    return Snapshot.model_validate_json(zlib.decompress(row.data)) if row else None


def forget_unneeded() -> None:
    needed = Scenario.objects.filter(status__in=OPEN).values("study")
    unneeded = StoredSnapshot.objects.exclude(study__in=needed)
    if unneeded.exists():
        unneeded.delete()
