"""What workers do. Any of these may be delivered twice, or never, without harm."""

from celery.signals import worker_ready

from scheduling.plans import runs, slices
from scheduling.plans.failed_nights import post_failed_nights
from scheduling.plans.late_notices import post_late_notices
from scheduling.plans.nightly import queue_nightly_runs
from tinkerplan.celery import app
from tinkerplan.waking import is_backed_up


@app.task
def run(run_id: int) -> None:
    if runs.work_on(run_id):
        # A neighbouring day may have been waiting for its turn.
        runs.wake_for_queued()


@app.task
def solve_slice(run_id: int) -> None:
    slices.help_with(run_id)


@app.task
def sweep() -> None:
    runs.recover_runs()
    queue_nightly_runs()
    # Otherwise messages would pile up for as long as the planning workers are busy.
    if not is_backed_up(run.name):
        runs.wake_for_queued()
    post_failed_nights()
    post_late_notices()


@worker_ready.connect
def sweep_on_start(**details: object) -> None:
    if "planning" in app.amqp.queues.consume_from:
        sweep.delay()
