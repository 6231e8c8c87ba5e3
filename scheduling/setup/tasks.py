from django.core.management import call_command

from scheduling.setup.launch import queue
from tinkerplan.celery import app


@app.task
def tidy() -> None:
    queue.forget_delivered()
    call_command("clearsessions")
