"""Looking for values in every column of every table, and in files."""

import zlib
from contextlib import suppress
from email import message_from_bytes, policy
from pathlib import Path

from django.conf import settings
from django.db import connection

from scheduling.plans.distances import point_name
from tinkerplan.geo.routing import place_key


def forms_of(*places):
    """Each way in which a place is stored."""
    return [form for at in places for form in (*map(str, at), str(place_key(at)), point_name(*at))]


def found(values):
    """Where any of them is, as `table.column` or as a file's suffix."""
    wanted = [value.lower() for value in values]
    return {where for where, text in _everything() if any(map(text.lower().count, wanted))}


def missing(values):
    everything = " ".join(text for _where, text in _everything()).lower()
    return [value for value in values if value.lower() not in everything]


def in_the_database_file(values):
    name = connection.settings_dict["NAME"]
    data = (Path(name).read_bytes() + Path(f"{name}-wal").read_bytes()).lower()
    return [value for value in values if value.lower().encode() in data]


def _everything():
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            names = [column[0] for column in cursor.description]
            for name, cells in zip(names, zip(*cursor.fetchall(), strict=True), strict=False):
                yield f"{table}.{name}", " ".join(map(_text, cells))
    for path in settings.OUTBOX.parent.rglob("*.*"):
        mail = message_from_bytes(path.read_bytes(), policy=policy.default)
        yield path.suffix, f"{mail.items()} {mail.get_content()}"


def _text(cell):
    if isinstance(cell, bytes | memoryview):
        with suppress(zlib.error):
            cell = zlib.decompress(cell)
        return bytes(cell).decode(errors="replace")
    return str(cell)
