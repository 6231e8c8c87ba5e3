"""Writing the database, as it is at one moment, to an archive."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection
from django.db.models import Model
from django.utils import timezone

from tinkerplan.backups import schema
from tinkerplan.backups.archive import MANIFEST, Manifest, Table, write_table
from tinkerplan.backups.databases import database
from tinkerplan.backups.errors import BackupError
from tinkerplan.backups.files import new_file
from tinkerplan.backups.values import fields_of, rows_at_once, stored_rows
from tinkerplan.version import VERSION


def back_up(path: Path) -> Manifest:
    """Of the tables as they are, so it also works between an upgrade and its `migrate`."""
    with new_file(path) as draft, database().snapshot():
        migrations, made_at = schema.applied(), timezone.now()
        if not migrations:
            raise BackupError(
                f"The database {connection.settings_dict['NAME']} has no tables, so there is "
                "nothing to back up. Check TINKERPLAN_HOME and DATABASE_URL."
            )
        if unknown := schema.unknown(migrations):
            raise BackupError(
                f"The database is of a newer release than {VERSION} (it has the migration "
                f"{unknown[0]}). Make the backup with that release."
            )
        models = schema.models_after(migrations)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3) as file:
            manifest = Manifest(
                release=VERSION,
                made_at=made_at,
                database=connection.display_name,
                secret_key=settings.SECRET_KEY,
                migrations=sorted(migrations),
                tables={name: _write(file, name, model) for name, model in models.items()},
            )
            file.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _write(file: ZipFile, name: str, model: type[Model]) -> Table:
    table = write_table(file, name, list(fields_of(model)), stored_rows(model), rows_at_once(model))
    if counter := model._meta.auto_field:
        table.last_id = database().last_id(name, str(counter.column))
    return table
