"""Time and memory of `backup` and `restore`, from PostgreSQL to SQLite and back."""

import argparse
import resource
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from zipfile import ZipFile

import psycopg

from benchmarks.installation import scratch_installation
from benchmarks.load.database import claim
from benchmarks.measuring import ROOT, measure
from tinkerplan.backups.archive import Archive

LONGEST_SECONDS = 7200


@contextmanager
def new_database(server: str) -> Iterator[str]:
    name, parts = f"tinkerplan_benchmark_{uuid.uuid4().hex}", urlsplit(server)
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def fill(url: str, bookings: int, a_day: int) -> None:
    claim(url, (bookings, a_day))
    with scratch_installation(url):
        from benchmarks.load.filling import fill_history

        fill_history(bookings, a_day, lambda text: None)


def step(home: Path, url: str, *arguments: str | Path) -> str:
    alone = ["env", "-i", f"TINKERPLAN_HOME={home}", f"DATABASE_URL={url}"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    took = measure([*alone, sys.executable, ROOT / "manage.py", *arguments], LONGEST_SECONDS)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if took.failure:
        raise SystemExit(f"{arguments[0]} failed: {took.failure}")
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return f"{took.seconds:.0f} s, {cpu:.0f} s CPU, {took.peak_bytes / 1e6:.0f} MB"


def counts(path: Path) -> dict[str, int]:
    with ZipFile(path) as file:
        return {name: table.rows for name, table in Archive(file, path).manifest.tables.items()}


def line(server: str, bookings: int, a_day: int) -> str:
    with TemporaryDirectory() as folder, new_database(server) as url, new_database(server) as empty:
        home = Path(folder)
        first, second = home / "first.zip", home / "second.zip"
        # Django can be set up only once in a process.
        filling = get_context("spawn").Process(target=fill, args=(url, bookings, a_day))
        filling.start()
        filling.join()
        if filling.exitcode:
            raise SystemExit("Filling the database failed.")
        steps = [
            step(home, url, "backup", first),
            step(home, "", "restore", first, "--moving"),
            step(home, "", "backup", second),
            step(home, empty, "restore", second, "--moving"),
        ]
        rows = counts(first)
        # A restore adds one entry to the audit trail.
        expected = rows | {"accounts_auditentry": rows["accounts_auditentry"] + 1}
        if differing := sorted(counts(second).items() ^ expected.items()):
            raise SystemExit(f"These counts changed on the way: {differing}")
        sizes = rows["bookings_booking"], sum(rows.values()), round(first.stat().st_size / 1e6)
    return f"| {' | '.join([*(f'{size:,}' for size in sizes), *steps])} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.backups", description=__doc__)
    parser.add_argument(
        "--server", default="postgres:///postgres", help="where it makes and drops its databases"
    )
    parser.add_argument("--bookings", type=int, nargs="+", default=[5000, 50_000], metavar="N")
    parser.add_argument("--a-day", type=int, default=100, metavar="N")
    options = parser.parse_args()
    print(
        "| Bookings | Rows | File, MB | Back up PostgreSQL | Restore to SQLite "
        "| Back up SQLite | Restore to PostgreSQL |\n|--:|--:|--:|---|---|---|---|"
    )
    for bookings in options.bookings:
        print(line(options.server, bookings, options.a_day), flush=True)


if __name__ == "__main__":
    main()
