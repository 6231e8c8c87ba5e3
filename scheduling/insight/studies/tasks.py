"""What workers do. Either task may be delivered twice, or never, without harm."""

from celery.signals import worker_ready, worker_shutting_down

from scheduling.insight.studies import claims, working
from scheduling.insight.studies.waking import wake_for_queued
from tinkerplan.celery import app


@app.task
def work() -> None:
    working.work_a_while()


@app.task
def sweep() -> None:
    claims.recover()
    wake_for_queued()


@worker_ready.connect
def sweep_on_start(**details: object) -> None:
    if "studies" in app.amqp.queues.consume_from:
        sweep.delay()


@worker_shutting_down.connect
def give_back_scenarios(**details: object) -> None:
    working.leaving.set()
