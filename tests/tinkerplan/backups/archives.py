"""Running the two commands, and reading and changing an archive apart from the product."""

import hashlib
import json
from io import StringIO
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db.models import QuerySet

MANIFEST = "tinkerplan-backup.json"


def run(*arguments):
    said = StringIO()
    call_command(*map(str, arguments), stdout=said)
    return said.getvalue()


def refusal(*arguments, status=2):
    with pytest.raises(CommandError) as caught:
        run(*arguments)
    assert caught.value.returncode == status
    return str(caught.value)


def read(path):
    """The manifest, and each table's rows as dicts."""
    with ZipFile(path) as file:
        manifest = json.loads(file.read(MANIFEST))
        return manifest, {
            name: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in file.read(f"tables/{name}.jsonl").splitlines()
            ]
            for name, table in manifest["tables"].items()
        }


def changed(path, change, *, checksums=True):
    """A copy, after `change(manifest, tables)`."""
    manifest, tables = read(path)
    change(manifest, tables)
    with ZipFile(copy := path.with_name("changed.zip"), "w") as file:
        for name, rows in tables.items():
            lines = (json.dumps(list(row.values()), separators=(",", ":")) for row in rows)
            data = "\n".join([*lines, ""]).encode()
            file.writestr(f"tables/{name}.jsonl", data)
            if checksums:
                manifest["tables"][name] |= {
                    "rows": len(rows),
                    "sha256": hashlib.sha256(data).hexdigest(),
                }
        file.writestr(MANIFEST, json.dumps(manifest))
    return copy


def everything():
    """Every row as Django reads it, but for the entries that say that a backup was restored."""
    models = apps.get_models(include_auto_created=True)
    found = {m._meta.db_table: QuerySet(m).order_by(m._meta.pk.attname).values() for m in models}
    found["accounts_auditentry"] = found["accounts_auditentry"].exclude(action="restored")
    return {table: list(rows) for table, rows in found.items()}
