"""The product's own processes: the web server, a worker for each queue, and beat."""

import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import psutil
import redis
from django.conf import settings

from benchmarks.measuring import ROOT

PATIENCE_SECONDS = 180
STOP_SECONDS = 10


class Services:
    def __init__(self, port: int, processes: dict[str, psutil.Popen]) -> None:
        self.port, self._processes = port, processes

    def check(self) -> None:
        for name, process in self._processes.items():
            if process.poll() is not None:
                raise SystemExit(f"`tinkerplan {name}` ended with code {process.returncode}.")

    def wait_until(self, done: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not done():
            self.check()
            if time.monotonic() > deadline:
                raise SystemExit(f"Gave up waiting for {what}.")
            time.sleep(0.25)

    def cpu_seconds(self, name: str) -> float:
        """With its descendants."""
        total, process = 0.0, self._processes[name]
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += sum(member.cpu_times()[:4])
        return total

    def listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@contextmanager
def running() -> Iterator[Services]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    commands = {"web": ["--local", f"--bind=127.0.0.1:{port}"], "beat": []}
    commands |= {f"worker {queue}": [] for queue in settings.QUEUES}
    with ExitStack() as stack:
        stack.callback(_forget_queues)
        processes = {}
        for name, options in commands.items():
            processes[name] = psutil.Popen(
                [sys.executable, str(ROOT / "manage.py"), *name.split(), *options],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                # As a service manager starts them.
                start_new_session=True,
            )
            stack.callback(_end, processes[name])
        services = Services(port, processes)
        services.wait_until(services.listening, "the web server")
        yield services


def _end(process: psutil.Popen) -> None:
    with suppress(psutil.NoSuchProcess):
        family = [process, *process.children(recursive=True)]
        process.terminate()
        for member in psutil.wait_procs(family, STOP_SECONDS)[1]:
            with suppress(psutil.NoSuchProcess):
                member.kill()


def _forget_queues() -> None:
    prefix = settings.CELERY_BROKER_TRANSPORT_OPTIONS["global_keyprefix"]
    with redis.Redis.from_url(settings.CELERY_BROKER_URL) as server:
        for key in server.scan_iter(f"{prefix}*"):
            server.delete(key)
