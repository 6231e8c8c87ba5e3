"""The queue only wakes workers. What they must do is in the database."""

import logging

from django.conf import settings

from tinkerplan.celery import app

logger = logging.getLogger(__name__)


def wake_worker(task: str, *arguments: object) -> bool:
    """On the queue that the settings give the task."""
    try:
        app.send_task(task, arguments, retry=False)
    except Exception as error:
        # Each kind of queue fails in its own way. The row stands, and is found without it.
        logger.warning("The queue cannot be reached: %s", error)
        return False
    return True


def is_backed_up(task: str) -> bool:
    """Whether the task's queue holds messages that no worker has had room for yet."""
    queue = settings.CELERY_TASK_ROUTES[task]["queue"]
    try:
        with app.pool.acquire(block=True) as connection:
            connection.ensure_connection(max_retries=0)
            return bool(connection.default_channel.queue_declare(queue).message_count)
    except Exception:
        # Waking will say so.
        return False
