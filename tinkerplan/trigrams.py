"""Indexes for finding part of a text. Only PostgreSQL has them, and a search works without."""

from typing import Any

from django.db import DatabaseError, migrations, transaction


def trigram_indexes(**indexes: tuple[str, str]) -> migrations.RunPython:
    """A migration's step. By the name of each index, its table and its SQL expression."""

    def add(apps: Any, editor: Any) -> None:
        if editor.connection.vendor != "postgresql":
            return
        try:
            with transaction.atomic(editor.connection.alias):
                editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        except DatabaseError:
            # It is not installed, or this user may not add it.
            return
        for name, (table, expression) in indexes.items():
            # Every search reads the whole pending list, so that is kept short.
            editor.execute(
                f"CREATE INDEX IF NOT EXISTS {name} ON {table} "
                f"USING gin (({expression}) gin_trgm_ops) WITH (gin_pending_list_limit = 256)"
            )
            editor.execute(f"ANALYZE {table}")

    def remove(apps: Any, editor: Any) -> None:
        for name in indexes:
            editor.execute(f"DROP INDEX IF EXISTS {name}")

    return migrations.RunPython(add, remove)
