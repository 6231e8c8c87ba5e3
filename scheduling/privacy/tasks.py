from scheduling.privacy import retention
from tinkerplan.celery import app

SECONDS_A_TURN = 60


@app.task
def erase_old() -> None:
    retention.erase_old(SECONDS_A_TURN)
