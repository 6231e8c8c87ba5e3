"""Where a backup goes, and which old ones make way."""

import os
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.utils import timezone

from tinkerplan.backups.errors import BackupError

DATED = re.compile(r"tinkerplan-\d{4}-\d\d-\d\dT\d{6}Z\.zip")
UNFINISHED = ".tinkerplan-unfinished-"
ABANDONED_AFTER_SECONDS = 12 * 3600


def dated(folder: Path) -> Path:
    """In UTC, so that names sort by age when the clocks go back too."""
    return folder / f"tinkerplan-{timezone.now():%Y-%m-%dT%H%M%S}Z.zip"


@contextmanager
def new_file(path: Path) -> Iterator[IO[bytes]]:
    """It appears whole or not at all, for its owner alone, and never in another file's place."""
    taken = BackupError(f"{path} exists already. Choose another name, or give a folder.")
    try:
        if os.path.lexists(path):
            raise taken
        with _draft(path.parent) as draft:
            yield draft
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except OSError:
                # Some network drives and memory sticks have no links.
                if os.path.lexists(path):
                    raise taken from None
                Path(draft.name).rename(path)
        _sync(path.parent)
    except OSError as error:
        raise BackupError(f"Cannot write {path}: {error.strerror}.") from error


@contextmanager
def _draft(folder: Path) -> Iterator[IO[bytes]]:
    with tempfile.NamedTemporaryFile(dir=folder, prefix=UNFINISHED, delete=False) as draft:
        try:
            yield draft
        finally:
            Path(draft.name).unlink(missing_ok=True)


def _sync(folder: Path) -> None:
    # Not every file system can.
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def prune(newest: Path, keep: int) -> list[Path]:
    """Only files with a dated name go, and what a backup that was killed left behind."""
    folder, long_ago = newest.parent, time.time() - ABANDONED_AFTER_SECONDS
    try:
        others = [p for p in folder.iterdir() if DATED.fullmatch(p.name) and p != newest]
        old = sorted(others, reverse=True)[keep - 1 :]
        old += [p for p in folder.glob(f"{UNFINISHED}*") if p.stat().st_mtime < long_ago]
        for path in old:
            path.unlink(missing_ok=True)
    except OSError as error:
        raise BackupError(f"Cannot delete {error.filename}: {error.strerror}.") from error
    return old
