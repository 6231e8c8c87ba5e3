"""The file: a ZIP with a manifest, and for each table a JSON list to a line."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, Literal
from zipfile import BadZipFile, ZipFile

from pydantic import AwareDatetime, BaseModel, Field, ValidationError

from tinkerplan.backups.errors import BackupError

FORMAT = 1
MANIFEST = "tinkerplan-backup.json"
LARGEST_MANIFEST = 10_000_000
# What zipfile raises for bytes that make no sense, or that ask for a password or a new method.
DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OSError)

Row = list[Any]


class Table(BaseModel):
    columns: list[str]
    rows: int
    sha256: str
    # Ids up to this one were given out, though their rows may have been deleted.
    last_id: int = 0


class Manifest(BaseModel):
    format: Literal[1] = 1
    release: str
    made_at: AwareDatetime
    database: str
    secret_key: str = Field(min_length=1, repr=False)
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"


def write_table(
    file: ZipFile, name: str, columns: list[str], rows: Iterable[Sequence[Any]], at_once: int
) -> Table:
    digest, count = hashlib.sha256(), 0
    lines = map(json.JSONEncoder(separators=(",", ":"), check_circular=False).encode, rows)
    with file.open(_member(name), "w", force_zip64=True) as member:
        while batch := list(islice(lines, at_once)):
            data = "\n".join([*batch, ""]).encode()
            member.write(data)
            digest.update(data)
            count += len(batch)
    return Table(columns=columns, rows=count, sha256=digest.hexdigest())


class Archive:
    def __init__(self, file: ZipFile, path: Path) -> None:
        self._file, self.path = file, path
        self.manifest = self._manifest()

    def rows(self, table: str) -> Iterator[Row]:
        width = len(self.manifest.tables[table].columns)
        with self._reading(f"the table {table}"), self._file.open(_member(table)) as member:
            rest = b""
            # Many lines to a call of the parser, which is several times as fast as one.
            while chunk := member.read(1 << 18):
                whole, _, rest = (rest + chunk + member.readline()).rpartition(b"\n")
                rows = json.loads(b"[%b]" % whole.replace(b"\n", b","))
                if not all(type(row) is list and len(row) == width for row in rows):
                    raise ValueError
                yield from rows
            if rest:
                raise ValueError

    def check(self) -> None:
        for name, table in self.manifest.tables.items():
            digest, count = hashlib.sha256(), 0
            with self._reading(f"the table {name}"), self._file.open(_member(name)) as member:
                while chunk := member.read(1 << 20):
                    digest.update(chunk)
                    count += chunk.count(b"\n")
            if (count, digest.hexdigest()) != (table.rows, table.sha256):
                raise self.damaged(f"the table {name} does not match its count and checksum")

    def damaged(self, cause: str) -> BackupError:
        return BackupError(f"{self.path} is damaged: {cause}. Use another copy or an older backup.")

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            raise self.damaged(f"{what} cannot be read") from error

    def _manifest(self) -> Manifest:
        if MANIFEST not in self._file.namelist():
            raise BackupError(
                f"{self.path} is not a Tinkerplan backup: it is a ZIP file without {MANIFEST}."
            )
        with self._reading("its manifest"), self._file.open(MANIFEST) as member:
            found = json.loads(member.read(LARGEST_MANIFEST))
        number = found.get("format") if isinstance(found, dict) else None
        if isinstance(number, int) and number > FORMAT:
            raise BackupError(
                f"{self.path} has backup format {number}, of a newer release. This release reads "
                f"format {FORMAT}. Upgrade Tinkerplan, then restore."
            )
        try:
            return Manifest.model_validate(found)
        except ValidationError:
            # Its text would quote the secret key.
            raise self.damaged("its manifest is not complete") from None


@contextmanager
def opened(path: Path) -> Iterator[Archive]:
    """Every table has been checked against the manifest."""
    try:
        source = path.open("rb")
    except OSError as error:
        raise BackupError(f"Cannot read {path}: {error.strerror}.") from error
    with source:
        start = source.read(64)
        try:
            file = ZipFile(source)
        except DAMAGE as error:
            raise BackupError(f"{path} {_what_it_is(start)}.") from error
        with file:
            archive = Archive(file, path)
            archive.check()
            yield archive


def _what_it_is(start: bytes) -> str:
    if not start:
        return "is empty"
    if start.startswith(b"PK"):
        return "is cut off or damaged. Copy it again, or use an older backup"
    if start.startswith(b"SQLite format"):
        return "is a SQLite database, not a backup. `tinkerplan backup` makes one from it"
    return "is not a Tinkerplan backup, which is a ZIP file made by `tinkerplan backup`"
