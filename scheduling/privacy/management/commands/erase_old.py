from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from scheduling.privacy import database, retention
from scheduling.privacy.models import Retention


class Command(BaseCommand):
    help = "Erases the personal details that have passed the retention period."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only say how many are due")
        parser.add_argument(
            "--vacuum",
            action="store_true",
            help="then rewrite the database's files, which holds up all other work",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        days = Retention.load().days
        if options["dry_run"]:
            count, kept = retention.parties_due(days).count(), retention.first_day_kept(days)
            self.stdout.write(f"Bookings from before {kept} that are not erased yet: {count:,}.")
            return
        done = retention.erase_old()
        self.stdout.write(f"Bookings erased: {done.parties:,}. Days erased: {done.days:,}.")
        if options["vacuum"]:
            database.rewrite()
        if done.left:
            causes = (f"{day} was left as it is. {why}" for day, why in done.left.items())
            raise CommandError("\n".join(causes))
