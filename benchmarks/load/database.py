"""Making sure that the database is the benchmark's own, before anything is written to it."""

import psycopg
from psycopg import sql

# Made first, in an empty database. It gets its row once the history is complete.
MARK = "load_benchmark"
TABLES = "SELECT schemaname, tablename FROM pg_tables WHERE schemaname <> ALL(%s)"


class RefusedError(Exception):
    """Says why the database cannot be used."""


def claim(url: str, size: tuple[int, int]) -> bool:
    """Whether it has its history already. `size` is the bookings in all, and on a day."""
    if not url.startswith(("postgres://", "postgresql://")):
        raise RefusedError("--database must be a PostgreSQL URL, such as postgres:///load.")
    try:
        connection = psycopg.connect(url)
    except psycopg.Error as error:
        raise RefusedError(f"The database cannot be opened: {error}") from error
    with connection:
        tables = connection.execute(TABLES, [["pg_catalog", "information_schema"]]).fetchall()
        if tables and MARK not in {name for _, name in tables}:
            raise RefusedError(
                "This database has tables that the benchmark did not make, so nothing was "
                "changed. Give it an empty one."
            )
        filled = connection.execute(f"SELECT * FROM {MARK}").fetchone() if tables else None
        if filled and filled != size:
            raise RefusedError(
                f"This database was filled with --bookings {filled[0]} --a-day {filled[1]}. "
                "Use those, or an empty database."
            )
        if not filled:
            # Whatever is there was left by a filling that was cut short.
            for table in tables:
                connection.execute(sql.SQL("DROP TABLE {} CASCADE").format(sql.Identifier(*table)))
            connection.execute(f"CREATE TABLE {MARK} (bookings integer, a_day integer)")
    return bool(filled)
