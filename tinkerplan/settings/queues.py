from typing import Any
from urllib.parse import quote

from tinkerplan.settings.base import HOME, env

REDIS_URL = env.str("REDIS_URL", "")
REDIS_PREFIX = env.str("TINKERPLAN_REDIS_PREFIX", "tinkerplan:")
# Rows in the database say what must be done; the queue only wakes a worker.
EMBEDDED_QUEUE = None if REDIS_URL else HOME / "queue.sqlite3"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if EMBEDDED_QUEUE:
    CELERY_BROKER_URL = f"sqla+sqlite:///{quote(str(EMBEDDED_QUEUE))}"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"connect_args": {"timeout": 30}}
else:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": REDIS_PREFIX,
        # For sending only. Publishing wakes a worker for each firm, and would wait 6 s for each.
        "max_retries": 0,
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
        "socket_keepalive": True,
    }
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# Otherwise a worker or beat gives up on a queue that stays down for an hour.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_IGNORE_RESULT = True
QUEUES = {
    "planning": [
        "scheduling.plans.tasks.run",
        "scheduling.plans.tasks.solve_slice",
        "bookings.importing.tasks.work",
        "scheduling.setup.tasks.tidy",
    ],
    # Nothing here takes long, so the sweeps are here too: no run or study can starve them.
    "messages": [
        "tinkerplan.outbox.tasks.deliver",
        "scheduling.telling.tasks.sweep",
        "scheduling.portal.tasks.remind",
        "scheduling.disruptions.tasks.remind",
        "scheduling.plans.tasks.sweep",
        "bookings.importing.tasks.sweep",
        "scheduling.insight.studies.tasks.sweep",
    ],
    "studies": [
        "scheduling.insight.studies.tasks.work",
        "scheduling.insight.results.tasks.digest",
        "scheduling.privacy.tasks.erase_old",
    ],
}
CELERY_TASK_QUEUES = {queue: {"exchange": queue, "routing_key": queue} for queue in QUEUES}
CELERY_TASK_ROUTES = {task: {"queue": queue} for queue, tasks in QUEUES.items() for task in tasks}
CELERY_TASK_DEFAULT_QUEUE = "planning"
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat")
CELERY_BEAT_SCHEDULE = {
    # An interval, because crontab pauses when summer time ends and the hour is a web setting.
    "sweep": {"task": "scheduling.plans.tasks.sweep", "schedule": 30, "options": {"expires": 30}},
    "mail": {"task": "tinkerplan.outbox.tasks.deliver", "schedule": 30, "options": {"expires": 30}},
    "tell": {"task": "scheduling.telling.tasks.sweep", "schedule": 60, "options": {"expires": 60}},
    "remind": {
        "task": "scheduling.portal.tasks.remind",
        "schedule": 60,
        "options": {"expires": 60},
    },
    "repairs": {
        "task": "scheduling.disruptions.tasks.remind",
        "schedule": 60,
        "options": {"expires": 60},
    },
    "studies": {
        "task": "scheduling.insight.studies.tasks.sweep",
        "schedule": 30,
        "options": {"expires": 30},
    },
    "digest": {
        "task": "scheduling.insight.results.tasks.digest",
        "schedule": 600,
        "options": {"expires": 1200},
    },
    "erase": {
        "task": "scheduling.privacy.tasks.erase_old",
        "schedule": 900,
        "options": {"expires": 1800},
    },
    "tidy": {"task": "scheduling.setup.tasks.tidy", "schedule": 3600, "options": {"expires": 3600}},
}
