"""Copying a few past days back through the years, within PostgreSQL."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta

from django.apps import apps
from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.models import DateField, Max, Min, Model

from scheduling.demo.generator import FIRST_NAMES, PREFIX, STREET_KINDS

COPIED = (
    *("bookings.Flight", "bookings.Booking", "accounts.AuditEntry", "drivers.Assignment"),
    *("plans.Plan", "plans.PlanRoads", "plans.Run", "plans.Drive", "plans.Stop"),
    *("plans.Placement", "plans.Answer", "plans.Withdrawal", "results.Digest"),
    *("trips.TripEvent", "trips.Tap", "trips.DriveLink", "outbox.Message", "telling.Notice"),
    *("telling.Sending", "telling.Heard", "telling.Confirmation", "telling.Call"),
)
# The copies count down from here, so that older rows have lower ids, as they do in life.
FIRST_ID = 100_000_000
SYLLABLES = [
    start + end
    for start in ("b", "d", "fr", "g", "h", "kl", "l", "m", "n", "p", "r", "st", "v", "w", "z")
    for end in ("aan", "el", "ink", "oer", "um", "ij", "ers", "ol")
]
CONSTRAINTS = """SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
    format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname,
        pg_get_constraintdef(oid))
    FROM pg_constraint WHERE contype IN ('f', 'u') AND conrelid = ANY(%s::regclass[])"""
INDEXES = """SELECT format('DROP INDEX %%s', indexrelid::regclass), pg_get_indexdef(indexrelid)
    FROM pg_index WHERE NOT indisprimary AND indrelid = ANY(%s::regclass[])"""


def leave_room() -> None:
    """Call it before the days to copy are made."""
    with connection.cursor() as cursor:
        for model in map(apps.get_model, COPIED):
            if model._meta.auto_field:
                sequence = f"pg_get_serial_sequence('{model._meta.db_table}', 'id')"
                cursor.execute(f"SELECT setval({sequence}, {FIRST_ID})")


def multiply(days: Sequence[date], copies: int) -> None:
    """The tables must hold only these days. Call it in a transaction."""
    models = [apps.get_model(label) for label in COPIED]
    strides = {model: _stride(model) for model in models if model._meta.auto_field}
    with connection.cursor() as cursor, _unchecked(cursor, models):
        for model in models:
            values = _shifted(model, strides, len(days))
            values |= _varied(days, strides).get(model._meta.label, {})
            table, names = model._meta.db_table, ", ".join(f'"{name}"' for name in values)
            only = "WHERE subject_type = 'bookings.booking'" if "subject_id" in values else ""
            cursor.execute(
                f"INSERT INTO {table} ({names}) SELECT {', '.join(values.values())} "
                f"FROM generate_series({copies}, 1, -1) k, "
                f"LATERAL (SELECT * FROM {table} {only} OFFSET 0 * k) t"
            )


def _stride(model: type[Model]) -> int:
    ids = model._default_manager.aggregate(low=Min("pk"), high=Max("pk"))
    return int(ids["high"] - ids["low"] + 1) if ids["high"] else 0


def _shifted(model: type[Model], strides: dict[type[Model], int], days: int) -> dict[str, str]:
    """Each column of copy `k` of row `t`."""
    values = {}
    for field in model._meta.concrete_fields:
        if field.generated:
            continue
        value = f't."{field.column}"'
        owner = field.related_model or (model if field.primary_key else None)
        if isinstance(owner, type) and owner in strides:
            value += f" - k * {strides[owner]}"
        elif isinstance(field, DateField):
            value += f" - k * interval '{days} days'"
        values[str(field.column)] = value
    return values


def _varied(days: Sequence[date], strides: dict[type[Model], int]) -> dict[str, dict[str, str]]:
    """What must differ between copies, to be unique or to be a fair test of searching."""

    def chance(salt: int) -> str:
        return f"abs(hashint8(t.id * 10000 + k * 10 + {salt})::bigint)"

    def one_of(words: Sequence[str], salt: int) -> str:
        return f"('{{{','.join(words)}}}'::text[])[1 + mod({chance(salt)}, {len(words)})]"

    def redated(text: str) -> str:
        # Oldest first, so that no date is replaced twice.
        for day in (days[0] - timedelta(1), *days, days[-1] + timedelta(1)):
            new = f"date '{day}' - k * {len(days)}"
            text = f"replace({text}, '{day}', to_char({new}, 'YYYY-MM-DD'))"
            reference = f"'{PREFIX}' || to_char({new}, 'YYMMDD')"
            text = f"replace({text}, '{PREFIX}{day:%y%m%d}', {reference})"
        return text

    first, surname = one_of(FIRST_NAMES, 0), " || ".join(one_of(SYLLABLES, n) for n in (1, 2))
    street = " || ".join((one_of(SYLLABLES, 3), one_of(SYLLABLES, 4), one_of(STREET_KINDS, 5)))
    bookings = strides[apps.get_model("bookings.Booking")]
    return {
        # Neighbouring copies share the flights around midnight.
        "bookings.Flight": {"number": "chr(65 + mod(k, 20)) || substr(t.number, 2)"},
        "bookings.Booking": {
            "reference": redated("t.reference"),
            "name": f"{first} || ' ' || initcap({surname})",
            "phone": f"'+3160' || lpad(mod({chance(6)}, 10000000)::text, 7, '0')",
            "email": f"{surname} || mod({chance(7)}, 100) || '@example.com'",
            "address": f"initcap({street}) || ' ' || 1 + mod({chance(8)}, 140)",
        },
        "accounts.AuditEntry": {"subject_id": f"t.subject_id - k * {bookings}"},
        "plans.Plan": {
            name: f"{redated(f't.{name}::text')}::jsonb" for name in ("problem", "solution")
        },
        "trips.DriveLink": {"name": "left(md5(t.name || k), 12)"},
        "outbox.Message": {"topic": "'pick-up ' || md5(t.topic || k)"},
        "telling.Call": {"key": "md5(t.key::text || k)::uuid"},
    }


@contextmanager
def _unchecked(cursor: CursorWrapper, models: Sequence[type[Model]]) -> Iterator[None]:
    """Making indexes and checking keys once at the end is many times quicker than by the row."""
    tables, again = [model._meta.db_table for model in models], []
    cursor.execute("SET LOCAL maintenance_work_mem = '256MB'")
    for query in (CONSTRAINTS, INDEXES):
        cursor.execute(query, [tables])
        for drop, make in cursor.fetchall():
            cursor.execute(drop)
            again.append(make)
    yield
    for make in reversed(again):
        cursor.execute(make)
