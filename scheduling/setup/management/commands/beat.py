from typing import Any

from django.core.management import BaseCommand

from scheduling.setup.launch.workers import run_beat


class Command(BaseCommand):
    help = "Send the sweeps and reminders at their times, until Ctrl-C. On PostgreSQL, spares wait."
    # Celery runs them.
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        run_beat()
