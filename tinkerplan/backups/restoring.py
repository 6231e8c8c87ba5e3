"""Putting an archive in the database's place, in one transaction."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.contrib.contenttypes.models import ContentType
from django.db import DataError, IntegrityError, connection
from django.db.models import Model

from tinkerplan.backups import schema
from tinkerplan.backups.archive import Archive
from tinkerplan.backups.databases import database, quoted, run
from tinkerplan.backups.errors import BackupError
from tinkerplan.backups.misfits import Misfits
from tinkerplan.backups.values import TO_DATABASE, converted, fields_of
from tinkerplan.version import VERSION

# Migrating fills other tables, such as the airports. Any change on the web leaves an audit entry.
SIGNS_OF_USE = ("accounts_user", "accounts_auditentry", "bookings_booking", "carriers_carrier")


@dataclass
class Restored:
    replaced: bool = False
    # How many brought it up to this release.
    migrations: int = 0
    mended: Misfits = field(default_factory=Misfits)
    notes: list[str] = field(default_factory=list)


def check_release(archive: Archive) -> None:
    if unknown := schema.unknown(archive.manifest.migrations):
        raise BackupError(
            f"{archive.path} is of a newer release: Tinkerplan {archive.manifest.release} made it, "
            f"and this one ({VERSION}) lacks the migration {unknown[0]}. Upgrade, then restore."
        )


def restore(
    archive: Archive,
    *,
    replace: bool = False,
    mend: bool = False,
    finish: Callable[[], list[str]] = list,
) -> Restored:
    """`finish` runs last in the transaction, on this release's tables, and says what it did."""
    check_release(archive)
    wanted, done = set(archive.manifest.migrations), Restored()
    try:
        with database().all_or_nothing():
            done.replaced = _has_data()
            if done.replaced and not replace:
                raise BackupError(
                    f"The database {connection.settings_dict['NAME']} has data. Restore into an "
                    "empty one, or back it up and add --replace, which deletes all that it holds."
                )
            if not schema.applied() <= wanted:
                schema.drop_tables()
            schema.migrate_to(wanted)
            _load(archive, done.mended)
            if done.mended.count and not mend:
                raise BackupError(
                    f"PostgreSQL cannot hold these values:\n{done.mended.listed()}\n"
                    "Change them and make a new backup, or add --mend, which cuts what is too "
                    "long and puts \ufffd for a refused character."
                )
            done.migrations = schema.migrate_on()
            done.notes = finish()
    except (DataError, IntegrityError) as error:
        raise BackupError(f"The database refuses what {archive.path} holds: {error}") from error
    finally:
        ContentType.objects.clear_cache()
    return done


def _has_data() -> bool:
    present = set(connection.introspection.table_names()).intersection(SIGNS_OF_USE)
    in_use = any(run(f"SELECT 1 FROM {quoted(table)} LIMIT 1") for table in present)
    return in_use or bool(schema.unknown(schema.applied()))


def _load(archive: Archive, misfits: Misfits) -> None:
    models, tables = schema.models_after(archive.manifest.migrations), archive.manifest.tables
    expected = {name: sorted(fields_of(model)) for name, model in models.items()}
    found = {name: sorted(table.columns) for name, table in tables.items()}
    for name in sorted(expected.keys() | found.keys()):
        if expected.get(name) != found.get(name):
            raise archive.damaged(f"the table {name} is not as its migrations make it")
    if not tables:
        raise archive.damaged("it has no tables")
    with database().emptied({name: table.rows for name, table in tables.items()}):
        for name, model in models.items():
            _load_table(archive, name, model, misfits)


def _load_table(archive: Archive, name: str, model: type[Model], misfits: Misfits) -> None:
    table, by_column = archive.manifest.tables[name], fields_of(model)
    fields = [by_column[column] for column in table.columns]
    rows = converted(archive.rows(name), fields, TO_DATABASE[connection.vendor])
    if connection.vendor == "postgresql":
        rows = misfits.mended(name, fields, rows)
    database().insert(name, table.columns, rows)
    if counter := model._meta.auto_field:
        column = str(counter.column)
        [(highest,)] = run(f"SELECT max({quoted(column)}) FROM {quoted(name)}")
        database().set_last_id(name, column, max(highest or 0, table.last_id))
