"""A column's values as the archive has them, which is the same for both databases."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Field, Model, QuerySet, TextField
from django.db.models.functions import Cast

Conversions = Mapping[str, Callable[[Any], Any]]

# By the kind of field. The others are numbers, text or booleans already.
TO_ARCHIVE: Conversions = {
    "BinaryField": lambda value: b64encode(value).decode(),
    "DateField": str,
    "DateTimeField": str,
    "DecimalField": str,
    "DurationField": lambda value: value // timedelta(microseconds=1),
    "TimeField": str,
    "UUIDField": lambda value: value.hex,
}
TO_DATABASE: dict[str, Conversions] = {
    "sqlite": {
        "BinaryField": b64decode,
        # SQLite compares these as text, so they must be spelt as Django spells them.
        "DateTimeField": lambda value: value.removesuffix("+00:00"),
    },
    "postgresql": {
        "BinaryField": b64decode,
        "DurationField": lambda value: timedelta(microseconds=value),
    },
}


def fields_of(model: type[Model]) -> dict[str, Field]:
    """By column."""
    fields = model._meta.local_concrete_fields
    return {str(field.column): field for field in fields if not field.generated}


def kind_of(field: Any) -> str:
    return kind_of(field.target_field) if field.is_relation else field.get_internal_type()


def rows_at_once(model: type[Model]) -> int:
    """An upload or a plan can be megabytes."""
    kinds = set(map(kind_of, fields_of(model).values()))
    return 1 if "BinaryField" in kinds else 20 if "JSONField" in kinds else 2000


def stored_rows(model: type[Model]) -> Iterator[list[Any]]:
    fields = list(fields_of(model).values())
    # JSON stays text: that is quicker, and keeps JSON's null apart from SQL's.
    columns = [
        Cast(field.attname, TextField()) if kind_of(field) == "JSONField" else field.attname
        for field in fields
    ]
    # Through no manager, since some hide rows.
    rows: QuerySet[Any, Any] = QuerySet(model).order_by(model._meta.pk.attname)
    return converted(rows.values_list(*columns).iterator(rows_at_once(model)), fields, TO_ARCHIVE)


def converted(
    rows: Iterable[Sequence[Any]], fields: Sequence[Field], conversions: Conversions
) -> Iterator[list[Any]]:
    kinds = enumerate(map(kind_of, fields))
    steps = [(at, conversions[kind]) for at, kind in kinds if kind in conversions]
    for row in map(list, rows):
        for at, convert in steps:
            if row[at] is not None:
                row[at] = convert(row[at])
        yield row
