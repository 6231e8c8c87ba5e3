"""How each queue's worker runs, and beat."""

import os
from importlib import import_module
from typing import NamedTuple

from django.conf import settings

from scheduling.engine.priority import SOLVER_NICENESS, give_way
from scheduling.health.pulses import WorkerPulse
from scheduling.setup.launch import guard, queue
from scheduling.setup.launch.locks import only_one
from tinkerplan.celery import app

ALONE = ("--without-gossip", "--without-mingle", "--without-heartbeat")


class Worker(NamedTuple):
    pool: str
    slots: int
    # Messages that each slot may take ahead. Long tasks leave them for a worker that is free.
    prefetch: int = 1
    niceness: int = 0


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


WORKERS = {
    # Processes, because imports and storing plans compute in the worker itself.
    "planning": Worker("prefork", 2),
    # These threads wait for a provider or the database, and those below for a solver's process.
    "messages": Worker("threads", 4, prefetch=8),
    "studies": Worker("threads", min(8, max(2, cores())), niceness=10),
}


def preload() -> None:
    """What every worker imports, so that forks of this process share it."""
    # `start` has run Django's checks already.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    app.loader.import_default_modules()
    for module in ("celery.bin.celery", "celery.apps.worker", "celery.worker.consumer"):
        import_module(module)


def run_worker(name: str, slots: int | None = None) -> None:
    worker = WORKERS[name]
    guard.prepare()
    queue.declare()
    if worker.niceness:
        give_way(worker.niceness)
    # Not the planning worker itself, which holds locks that pages wait for.
    os.environ.setdefault(SOLVER_NICENESS, "10")
    app.steps["consumer"].add(WorkerPulse)
    app.start(
        [
            "--quiet",
            "worker",
            f"--queues={name}",
            f"--hostname={name}.{os.getpid()}@%h",
            f"--pool={worker.pool}",
            f"--concurrency={slots or worker.slots}",
            f"--prefetch-multiplier={worker.prefetch}",
            *ALONE,
        ]
    )


def run_beat() -> None:
    guard.prepare()
    # Two in one home would share the file that says when each task was last sent.
    with only_one("beat", f"Beat is already running from {settings.HOME}."):
        queue.declare()
        app.start(["--quiet", "beat", "--scheduler=scheduling.setup.launch.one_beat:OneBeat"])
