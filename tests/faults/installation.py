"""Beat and the workers, each started by its own command, as a service manager would."""

import os
from contextlib import contextmanager, suppress
from datetime import timedelta

import psutil
import redis
from django.conf import settings
from django.utils import timezone
from kombu import Connection

from tests.faults.servers import Program
from tests.fixtures.system import MANAGE, is_alive, wait_until
from tests.shared import ROOT
from tinkerplan.celery import app

RUN, SWEEP = "scheduling.plans.tasks.run", "scheduling.plans.tasks.sweep"
DELIVER = "tinkerplan.outbox.tasks.deliver"
TIDY = "scheduling.setup.tasks.tidy"
PREFIX = "faults:"
A_TURN = timedelta(seconds=settings.CELERY_BEAT_SCHEDULE["sweep"]["schedule"] + 1)


class Installation:
    def __init__(self, home, clock, postgres, redis, smtp, smtp_port):
        self.home, self.clock, self.smtp = home, clock, smtp
        self.postgres, self.redis = postgres, redis
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "tests.faults.settings",
            "TINKERPLAN_HOME": str(home),
            "DATABASE_URL": postgres.url,
            "REDIS_URL": redis.url,
            "TINKERPLAN_REDIS_PREFIX": PREFIX,
            "EMAIL_URL": f"smtp://127.0.0.1:{smtp_port}",
            # These only load the pages' code, which takes time.
            "CELERY_SKIP_CHECKS": "1",
        }
        (home / "tasks").touch()
        self.programs = []
        self.planning = self.command("worker", "planning")
        self.messages = self.command("worker", "messages")
        self.beat = self.command("beat")

    def command(self, *arguments):
        log = self.home / f"{len(self.programs)}.log"
        self.programs.append(Program([*MANAGE, *arguments], log, env=self.env, cwd=ROOT))
        return self.programs[-1]

    def start(self):
        """Whatever is not running."""
        for program in (self.postgres, self.redis, self.planning, self.messages, self.beat):
            if not program.running:
                program.start()

    def kill(self):
        for program in self.programs:
            program.kill()

    def wait_until(self, condition):
        started = [program for program in self.programs if program.process]

        def logs():
            return "\n".join(f"== {p.command[2:]}\n{p.output[-4000:]}" for p in started)

        def check():
            assert all((program.process.poll() or 0) <= 0 for program in started), logs()
            return condition()

        return wait_until(check, logs)

    def ended(self, task, since, state="SUCCESS"):
        """How many of these tasks began since then, and have ended in this state."""
        lines = (line.split() for line in (self.home / "tasks").read_text().split("\n")[:-1])
        return sum(
            line[:2] == [task, state] and float(line[2]) >= since.timestamp() for line in lines
        )

    def sweep(self, after=A_TURN):
        """Moves the clock on, and waits for the sweep that beat then sends."""
        since = timezone.now() + after
        self.clock.shift(after)
        self.wait_until(lambda: self.ended(SWEEP, since))

    def send(self, task, *arguments):
        with Connection(self.redis.url, transport_options={"global_keyprefix": PREFIX}) as queue:
            app.send_task(task, arguments, connection=queue)

    def forget_listeners(self):
        """Redis would hand one more task to a frozen worker, whose last request still stands."""
        with redis.Redis.from_url(self.redis.url) as queue:
            for client in queue.client_list():
                queue.client_unblock(client["id"])

    @contextmanager
    def solvers_held(self):
        """A solver that starts now stays in its search. Gives a function that lists them."""

        def held():
            found = []
            for file in self.home.glob("held.*"):
                with suppress(psutil.NoSuchProcess):
                    found.append(psutil.Process(int(file.suffix[1:])))
            return list(filter(is_alive, found))

        for file in self.home.glob("held.*"):
            file.unlink()
        (self.home / "hold").touch()
        try:
            yield held
        finally:
            (self.home / "hold").unlink()


@contextmanager
def frozen(*processes):
    """As on a machine that is too busy, or cut off."""
    try:
        for process in processes:
            process.suspend()
        wait_until(lambda: all(p.status() == psutil.STATUS_STOPPED for p in processes))
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()
