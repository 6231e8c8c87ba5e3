import logging
import os
from typing import Any

from celery import Celery
from celery.signals import setup_logging, task_failure

logger = logging.getLogger(__name__)

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tinkerplan.settings")

app = Celery("tinkerplan")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@setup_logging.connect
def keep_the_logging_of_the_settings(**details: object) -> None:
    """Unless something listens here, Celery puts its own handlers in place of ours."""


@task_failure.connect
def log_failure(sender: Any, exception: BaseException, **details: object) -> None:
    logger.error("Task %s failed.", sender.name, exc_info=exception)
