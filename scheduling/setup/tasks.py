from django.core.management import call_command

from scheduling.setup.launch import queue
from tinkerplan.accounts import throttling
from tinkerplan.celery import app
from tinkerplan.geo.tidying import forget_old_answers


@app.task
def tidy() -> None:
    queue.forget_delivered()
    call_command("clearsessions")
    throttling.forget_old()
    forget_old_answers()
