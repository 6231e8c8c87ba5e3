"""Keeping erased text from lingering in SQLite's files. Its connections have `secure_delete`."""

from django.db import connection

WAIT_MILLISECONDS = 500


def empty_the_log() -> None:
    """The write-ahead log has the pages as they were. If a reader needs them, they wait a turn."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        # Writers are held up for as long as this waits.
        cursor.execute(f"PRAGMA busy_timeout={WAIT_MILLISECONDS}")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            cursor.execute(f"PRAGMA busy_timeout={int(usual)}")


def rewrite() -> None:
    """Builds every table anew, which leaves nothing old and holds up all other work meanwhile."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM" if connection.vendor == "sqlite" else "VACUUM FULL")
    empty_the_log()
