from argparse import ArgumentParser
from contextlib import ExitStack
from datetime import UTC
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError, connection

from scheduling.setup.after_restore import settle
from scheduling.setup.launch.locks import only_one
from tinkerplan.backups.archive import Archive, opened
from tinkerplan.backups.errors import BackupError
from tinkerplan.backups.restoring import check_release, restore
from tinkerplan.backups.secret_key import taking_over

FLAGS = {
    "--check": "only check the file",
    "--replace": "delete all that the database holds",
    "--moving": "Tinkerplan has not run since the backup, so let waiting messages go out",
    "--mend": "cut or replace text that PostgreSQL cannot hold",
}


class Command(BaseCommand):
    help = "Put a backup in this installation's database, all or nothing. Stop Tinkerplan first."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="made by `backup`, on either database")
        for flag, meaning in FLAGS.items():
            parser.add_argument(flag, action="store_true", help=meaning)

    def handle(self, *args: Any, file: Path, check: bool, **options: Any) -> None:
        try:
            with opened(file.expanduser()) as archive:
                check_release(archive)
                manifest = archive.manifest
                made_at = f"{manifest.made_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
                self.stdout.write(
                    f"The backup is whole: {manifest.rows:,} rows of {len(manifest.tables)} "
                    f"tables, made {made_at} by Tinkerplan {manifest.release} "
                    f"on {manifest.database}."
                )
                if not check:
                    self.restore(archive, made_at, options)
        except BackupError as error:
            raise CommandError(f"{error}\nNothing was changed.", returncode=2) from error
        except DatabaseError as error:
            raise CommandError(f"The database failed: {error}\nNothing was changed.") from error

    def restore(self, archive: Archive, made_at: str, options: dict[str, Any]) -> None:
        with ExitStack() as stack:
            running = f"Tinkerplan is running from {settings.HOME}. Stop it first."
            try:
                for name in ("start", "beat"):
                    stack.enter_context(only_one(name, running))
            except CommandError:
                raise BackupError(running) from None
            about_key = stack.enter_context(taking_over(archive.manifest.secret_key))
            finish = partial(settle, made_at, moving=options["moving"])
            done = restore(archive, replace=options["replace"], mend=options["mend"], finish=finish)
        where = f"{connection.display_name} ({connection.settings_dict['NAME']})"
        lines = [f"Restored it into {where}{', in place of its data' if done.replaced else ''}."]
        if done.migrations:
            lines.append(f"Migrations that brought it up to this release: {done.migrations}.")
        if done.mended.count:
            lines.append(f"Mended for PostgreSQL:\n{done.mended.listed()}")
        self.stdout.write("\n".join([*lines, about_key, *done.notes]))
