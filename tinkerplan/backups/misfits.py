"""Text that SQLite took and PostgreSQL refuses."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from django.db.models import Field

from tinkerplan.backups.archive import Row
from tinkerplan.backups.values import kind_of

MOST_LISTED = 20
SUSPECT = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")
# In JSON. What is sound is matched too, so that the search never starts inside it.
ESCAPE = re.compile(
    r"\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(?P<refused>\\u0000|\\ud[89a-f]\w\w)", re.IGNORECASE
)


@dataclass
class Misfits:
    count: int = 0
    _first: list[str] = field(default_factory=list)

    def listed(self) -> str:
        more = self.count - len(self._first)
        return "\n".join(f"  {line}" for line in self._first + [f"and {more:,} more"] * bool(more))

    def mended(self, table: str, fields: Sequence[Field], rows: Iterable[Row]) -> Iterator[Row]:
        """A refused character becomes U+FFFD, and what is too long is cut. Each is noted."""
        kinds = list(enumerate(map(kind_of, fields)))
        documents = [at for at, kind in kinds if kind == "JSONField"]
        texts = [
            (at, fields[at].max_length if kind != "TextField" else None)
            for at, kind in kinds
            if kind in ("CharField", "SlugField", "TextField")
        ]
        key = next(at for at, each in enumerate(fields) if each.primary_key)

        def put(row: Row, at: int, value: str, fault: str) -> None:
            self.count += 1
            if self.count <= MOST_LISTED:
                self._first.append(f"{table}, row {row[key]}, {fields[at].column}: {fault}")
            row[at] = value

        for row in rows:
            for at, most in texts:
                if row[at] and "\0" in row[at]:
                    put(row, at, row[at].replace("\0", "\ufffd"), "a NUL character")
                if most and row[at] and len(row[at]) > most:
                    put(row, at, row[at][:most], f"{len(row[at]):,} characters, and {most} fit")
            for at in documents:
                if row[at] and SUSPECT.search(row[at]):
                    sound = ESCAPE.sub(lambda m: r"\ufffd" if m["refused"] else m[0], row[at])
                    if sound != row[at]:
                        put(row, at, sound, "a NUL or half a character")
            yield row
