"""What workers do. Either task may be delivered twice, or never, without harm."""

from bookings.importing import jobs
from bookings.importing.memory import uncollected
from tinkerplan.celery import app


@app.task
def work(upload_id: int) -> None:
    with uncollected():
        jobs.work_on(upload_id)


@app.task
def sweep() -> None:
    jobs.sweep()


@app.on_after_finalize.connect
def schedule(**details: object) -> None:
    app.add_periodic_task(30, sweep.s(), name="sweep uploads", expires=30)
