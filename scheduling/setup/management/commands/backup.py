import signal
import sys
from argparse import ArgumentParser
from math import ceil
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from tinkerplan.backups import files
from tinkerplan.backups.backing_up import back_up
from tinkerplan.backups.errors import BackupError


class Command(BaseCommand):
    help = "Write all data and the secret key to one file. Tinkerplan can keep running."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="a new file, or a folder for one with a dated name")
        parser.add_argument(
            "--keep", type=int, metavar="N", help="in a folder, delete all but the newest N"
        )

    def handle(self, *args: Any, file: str, keep: int | None, **options: Any) -> None:
        path = Path(file).expanduser()
        if keep is not None and keep < 1:
            raise CommandError("--keep must be 1 or more.", returncode=2)
        # So that the unfinished file is deleted when a timer's job is stopped.
        usual = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
        try:
            self.write(path, keep, to_folder=bool(keep) or file.endswith("/"))
        except BackupError as error:
            raise CommandError(str(error), returncode=2) from error
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.", returncode=2) from error
        except DatabaseError as error:
            raise CommandError(f"Cannot read the database: {error}") from error
        finally:
            signal.signal(signal.SIGTERM, usual)

    def write(self, path: Path, keep: int | None, *, to_folder: bool) -> None:
        if path.is_dir():
            path = files.dated(path)
        elif to_folder:
            raise BackupError(f"There is no folder {path}. Make it first.")
        manifest = back_up(path)
        size = path.stat().st_size
        shown = f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{ceil(size / 1e3):,} kB"
        self.stdout.write(
            f"Wrote {path}: {manifest.rows:,} rows of {len(manifest.tables)} tables, {shown}.\n"
            "It holds personal details and the secret key, and is not encrypted."
        )
        for old in files.prune(path, keep) if keep else ():
            self.stdout.write(f"Deleted {old}")
