from scheduling.insight.results.digests import catch_up
from tinkerplan.celery import app

# Then the worker is free again. The next turn goes on with what is left.
SECONDS = 20


@app.task
def digest() -> None:
    catch_up(SECONDS)
