"""Writing many rows at once. `bulk_create` spends most of its time preparing their cells."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

MOST_ROWS = 500
# The driver takes these as they are.
PLAIN = (
    *(models.CharField, models.TextField, models.IntegerField, models.FloatField),
    *(models.BooleanField, models.ForeignKey),
)


def insert(rows: Sequence[models.Model]) -> None:
    """Give each its id. They are of one model, and what they refer to was saved before."""
    for row, (number,) in zip(rows, _write(rows, ()), strict=True):
        row.pk, row._state.adding, row._state.db = number, False, DEFAULT_DB_ALIAS


def update(rows: Sequence[models.Model], names: Sequence[str]) -> None:
    """An upsert, because `bulk_update` builds a CASE for every cell and takes minutes."""
    _write(rows, names)
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def _write(rows: Sequence[models.Model], updated: Sequence[str]) -> list[tuple[int]]:
    if not rows:
        return []
    connection, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if updated or not field.primary_key]
    quoted = {field.name: connection.ops.quote_name(field.column or "") for field in fields}
    start = f"INSERT INTO {connection.ops.quote_name(meta.db_table)} ({', '.join(quoted.values())})"
    changes = ", ".join(f"{quoted[name]} = EXCLUDED.{quoted[name]}" for name in updated)
    end = f"ON CONFLICT (id) DO UPDATE SET {changes}" if updated else ""
    marks = f"({', '.join(['%s'] * len(fields))})"
    size = min(MOST_ROWS, (connection.features.max_query_params or 65_535) // len(fields))
    columns = [(field.attname, _preparer(field, connection)) for field in fields]
    ids = []
    with connection.cursor() as cursor:
        for first in range(0, len(rows), size):
            batch = rows[first : first + size]
            cells = [
                prepare(getattr(row, name)) if prepare else getattr(row, name)
                for row in batch
                for name, prepare in columns
            ]
            values = ", ".join([marks] * len(batch))
            cursor.execute(f"{start} VALUES {values} {end} RETURNING id", cells)
            # Ids rise with the rows, in whatever order they are returned.
            ids += sorted(cursor.fetchall())
    return ids


def _preparer(field: "models.Field[Any, Any]", connection: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, PLAIN):
        return None
    if isinstance(field, models.DateTimeField):
        return connection.ops.adapt_datetimefield_value
    return partial(field.get_db_prep_save, connection=connection)
