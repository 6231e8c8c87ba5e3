"""The queue only wakes workers. What they must do is in the database."""

import logging
from collections.abc import Iterable

from tinkerplan.celery import app

logger = logging.getLogger(__name__)


def wake(task: str, run_ids: Iterable[int]) -> None:
    try:
        for run_id in run_ids:
            app.send_task(f"scheduling.plans.tasks.{task}", [run_id], retry=False)
    except Exception as error:
        # Each kind of queue fails in its own way. The row stands, and is found without it.
        logger.warning("The queue cannot be reached: %s", error)
