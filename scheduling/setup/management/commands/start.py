import os
import signal
import textwrap
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.urls import reverse

from scheduling.setup import first_visit
from scheduling.setup.launch import queue, web, workers
from scheduling.setup.launch.locks import only_one
from scheduling.setup.launch.processes import Children
from tinkerplan.logs.strays import log_strays
from tinkerplan.serving.unsafe import THIS_MACHINE


def on_stop_signals(handler: Any) -> None:
    signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGTERM, handler)
    # Under nohup a closed terminal is no reason to stop.
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, handler)


def interrupt(*signal_and_frame: object) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    on_stop_signals(signal.SIG_IGN)
    raise KeyboardInterrupt


def migrate() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise CommandError(f"Cannot open the database: {error}") from error
    call_command("migrate", interactive=False, verbosity=0, skip_checks=False)


class Command(BaseCommand):
    help = "Migrate, then run the web server, the workers and beat until Ctrl-C."
    # Migrating runs them, after a database that cannot be opened has been reported plainly.
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="add made-up data and logins")
        parser.add_argument(
            "--port", type=int, default=8000, help="default 8000; 0 takes any free port"
        )

    def handle(self, *args: Any, demo: bool, port: int, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError("In production, run `web`, a `worker` for each queue, and `beat`.")
        on_stop_signals(interrupt)
        running = (
            f"Tinkerplan is already running from {settings.HOME}. "
            "Stop it first, or set TINKERPLAN_HOME to another folder."
        )
        with only_one("start", running), Children() as children:
            try:
                self.run(children, demo, port)
            except KeyboardInterrupt:
                self.say("\nStopping")
            finally:
                on_stop_signals(signal.SIG_IGN)
        self.say("Tinkerplan has stopped.")

    def run(self, children: Children, demo: bool, port: int) -> None:
        listener = web.claim_port(port)
        os.register_at_fork(after_in_child=listener.close)
        address = f"http://{web.HOST}:{listener.getsockname()[1]}"
        if not os.environ.get("TINKERPLAN_BASE_URL"):
            settings.BASE_URL = os.environ["TINKERPLAN_BASE_URL"] = address
        self.say(f"Starting Tinkerplan from {settings.HOME}")
        if os.geteuid() == 0:
            self.say("Warning: running as root. An ordinary user is safer.")
        if not THIS_MACHINE.issuperset(settings.ALLOWED_HOSTS):
            self.say("Warning: `start` is not fit to serve other machines. See docs/production.md.")
        if not settings.DEBUG:
            log_strays()
        migrate()
        queue.empty()
        queue.declare()
        workers.preload()
        logins = ""
        if demo:
            self.say("Adding made-up bookings and plans")
            logins = children.output_of("demo")
        for name in workers.WORKERS:
            children.start(f"{name} worker", "worker", name)
        children.start("beat process", "beat")
        server = web.serve(listener)
        children.check()
        self.announce(address, logins)
        connection.close()
        while server.is_alive():
            time.sleep(1)
            children.check()
        raise CommandError("The web server ended unexpectedly, so Tinkerplan has stopped.")

    def announce(self, address: str, logins: str) -> None:
        parts = [f"Tinkerplan is running at {address}/"]
        if logins:
            parts.append(textwrap.indent(logins.strip("\n"), "  "))
        if first_visit.is_due():
            token = first_visit.token()
            link = f"{address}{reverse('setup:first_visit')}?token={token}"
            parts.append(f"Create the administrator at\n  {link}\nSet-up token: {token}")
        self.say("\n" + "\n\n".join([*parts, "Press Ctrl-C to stop."]))

    def say(self, text: str) -> None:
        # The terminal may be gone, which is no reason to skip the clean-up.
        with suppress(OSError):
            self.stdout.write(text)
            self.stdout.flush()
