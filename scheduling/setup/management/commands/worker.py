from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from scheduling.setup.launch.workers import WORKERS, run_worker

MOST_SLOTS = 64


class Command(BaseCommand):
    help = "Work on one queue until Ctrl-C. An installation needs a worker for each, and beat."
    # Celery runs them.
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        usual = ", ".join(f"{name} {worker.slots}" for name, worker in WORKERS.items())
        parser.add_argument("queue", choices=list(WORKERS))
        parser.add_argument(
            "--concurrency", type=int, metavar="N", help=f"tasks at a time; by default {usual}"
        )

    def handle(self, *args: Any, queue: str, concurrency: int | None, **options: Any) -> None:
        if concurrency is not None and not 1 <= concurrency <= MOST_SLOTS:
            raise CommandError(f"--concurrency must be from 1 to {MOST_SLOTS}.")
        run_worker(queue, concurrency)
