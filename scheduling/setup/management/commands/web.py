from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from scheduling.setup.launch import guard
from scheduling.setup.launch.gunicorn_server import THREADS, Server, listen
from scheduling.setup.launch.workers import cores

MOST_WORKERS = 64


class Command(BaseCommand):
    help = "Serve the pages and the API with gunicorn, behind a proxy that ends TLS."
    # They run once the guard has had its say.
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--bind", default="127.0.0.1:8000", metavar="IP:PORT", help="default %(default)s"
        )
        parser.add_argument(
            "--workers",
            type=int,
            default=min(8, 2 * cores()),
            metavar="N",
            help=f"processes, of {THREADS} threads each; by default two a core, from 2 to 8",
        )
        parser.add_argument(
            "--local",
            action="store_true",
            help="without production mode: plain http for this machine alone, to try or measure",
        )

    def handle(self, *args: Any, bind: str, workers: int, local: bool, **options: Any) -> None:
        if not 1 <= workers <= MOST_WORKERS:
            raise CommandError(f"--workers must be from 1 to {MOST_WORKERS}.")
        if local and settings.PRODUCTION:
            raise CommandError("--local cannot be used while TINKERPLAN_PRODUCTION is set.")
        if not local and not settings.PRODUCTION:
            raise CommandError(
                "Set TINKERPLAN_PRODUCTION=1, here and for the workers and beat. "
                "To serve plain http to this machine alone, add --local."
            )
        guard.prepare()
        self.check()
        listener = listen(bind, only_local=local)
        host, port = listener.getsockname()[:2]
        self.stdout.write(f"Listening on {host}, port {port}, with {workers} processes.")
        self.stdout.flush()
        Server(listener, workers).run()
