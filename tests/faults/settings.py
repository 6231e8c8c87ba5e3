"""The product's settings for the workers and beat, with its own schedule and limits.

These add the test's clock, a record of the tasks that have ended, and a solver that can be held.
"""

import time

from celery import signals

from tests.faults.clock import Clock
from tinkerplan.settings import *  # noqa: F403
from tinkerplan.settings import HOME

Clock(HOME / "clock").__enter__()
# Otherwise beat sleeps through a jump of the clock.
CELERY_BEAT_MAX_LOOP_INTERVAL = 0.1


@signals.task_prerun.connect
def note_start(task, **details):
    task.request.began = time.time()


@signals.task_postrun.connect
def note_end(task, state, **details):
    with (HOME / "tasks").open("a") as tasks:
        tasks.write(f"{task.name} {state} {task.request.began}\n")


@signals.worker_init.connect
def fork_solvers(sender, **details):
    if sender.hostname.startswith("planning"):
        from tests.faults import solver

        solver.install(HOME)


@signals.beat_init.connect
def note_ready(sender, **details):
    from scheduling.setup.launch import one_beat

    one_beat.LOOK_EVERY_SECONDS = CELERY_BEAT_MAX_LOOP_INTERVAL
    sender.scheduler.sync()
    (HOME / "beat.ready").touch()
