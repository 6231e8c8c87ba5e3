"""What SQLite and PostgreSQL do differently: snapshots, loading in bulk, and counters of ids."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction

from tinkerplan.backups.archive import Row
from tinkerplan.backups.errors import BackupError

NO_TIME_LIMITS = (
    "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
)
LARGE = 5000
# Each gives the statements that drop one, and that add it again.
INDEXES = """SELECT 'DROP INDEX ' || indexrelid::regclass, pg_get_indexdef(indexrelid)
    FROM pg_index WHERE NOT (indisunique OR indisexclusion) AND indrelid = ANY(%s::regclass[])"""
REFERENCES = """SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
    format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname,
        pg_get_constraintdef(oid))
    FROM pg_constraint
    WHERE contype = 'f' AND (conrelid = ANY(%s::regclass[]) OR confrelid = ANY(%s::regclass[]))"""


def run(sql: str, *values: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values or None)
        return cursor.fetchall() if cursor.description else []


def quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


class Sqlite:
    @contextmanager
    def snapshot(self) -> Iterator[None]:
        connection.ensure_connection()
        sqlite: Any = connection
        # The product's transactions take the lock for writing at once. A reader needs none.
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        # Migrations need the checks off, and SQLite switches them only outside a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic():
            yield
        # The log is now as large as the data.
        run("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def emptied(self, tables: Mapping[str, int]) -> Iterator[None]:
        """For filling in any order, each with so many rows. References are checked at the end."""
        for table in tables:
            run(f"DELETE FROM {quoted(table)}")
        yield
        connection.check_constraints()

    def insert(self, table: str, columns: list[str], rows: Iterable[Row]) -> None:
        marks = ", ".join("?" * len(columns))
        sql = f"INSERT INTO {quoted(table)} ({quoted(*columns)}) VALUES ({marks})"
        with connection.wrap_database_errors:
            connection.connection.executemany(sql, rows)

    def last_id(self, table: str, column: str) -> int:
        return run("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", table)[0][0] or 0

    def set_last_id(self, table: str, column: str, last: int) -> None:
        run("DELETE FROM sqlite_sequence WHERE name = %s", table)
        run("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", table, last)


class Postgresql:
    @contextmanager
    def snapshot(self) -> Iterator[None]:
        with transaction.atomic():
            run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            run(NO_TIME_LIMITS)
            yield

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        [(others,)] = run(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
            "AND pid <> pg_backend_pid() AND backend_type = 'client backend'"
        )
        if others:
            raise BackupError(
                f"The database is in use (other connections: {others}). "
                "Stop Tinkerplan on every machine, and close other programs that have it open."
            )
        with transaction.atomic():
            run(NO_TIME_LIMITS)
            yield

    @contextmanager
    def emptied(self, tables: Mapping[str, int]) -> Iterator[None]:
        """A large table gets its indexes and references at the end, which is far quicker."""
        large = [
            quoted(table)
            for table, rows in tables.items()
            if rows > LARGE or run(f"SELECT 1 FROM {quoted(table)} OFFSET {LARGE} LIMIT 1")
        ]
        indexes, references = run(INDEXES, large), run(REFERENCES, large, large)
        for drop, _add in references + indexes:
            run(drop)
        for table in map(quoted, tables):
            run(f"TRUNCATE {table}" if table in large else f"DELETE FROM {table}")
        yield
        connection.check_constraints()
        # Without statistics, the checks and the first pages would get slow plans.
        for table in large:
            run(f"ANALYZE {table}")
        for _drop, add in indexes + references:
            run(add)

    def insert(self, table: str, columns: list[str], rows: Iterable[Row]) -> None:
        sql = f"COPY {quoted(table)} ({quoted(*columns)}) FROM STDIN"
        with (
            connection.wrap_database_errors,
            connection.connection.cursor() as cursor,
            cursor.copy(sql) as copy,
        ):
            for row in rows:
                copy.write_row(row)

    def last_id(self, table: str, column: str) -> int:
        [(last, used)] = run(f"SELECT last_value, is_called FROM {self._sequence(table, column)}")
        return last if used else last - 1

    def set_last_id(self, table: str, column: str, last: int) -> None:
        # Unlike setval, this is undone if the restore fails.
        run(f"ALTER SEQUENCE {self._sequence(table, column)} RESTART WITH {last + 1:d}")

    def _sequence(self, table: str, column: str) -> str:
        return run("SELECT pg_get_serial_sequence(%s, %s)", quoted(table), column)[0][0]


def database() -> Sqlite | Postgresql:
    return Postgresql() if connection.vendor == "postgresql" else Sqlite()
