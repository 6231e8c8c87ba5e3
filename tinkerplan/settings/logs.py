from django.core.exceptions import ImproperlyConfigured

from tinkerplan.logs.formatting import OURS
from tinkerplan.settings.base import PRODUCTION, env
from tinkerplan.settings.security import DEBUG

_level = env.str("TINKERPLAN_LOG_LEVEL", "").upper() or ("INFO" if PRODUCTION else "WARNING")
if _level not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("TINKERPLAN_LOG_LEVEL must be INFO, WARNING or ERROR.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "private": {"class": "tinkerplan.logs.formatting.PrivateFormatter"},
        "whole": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "whole" if DEBUG else "private"}
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        **{package: {"level": _level} for package in OURS},
        # Without the handlers of Django's own, which print paths and messages.
        "django": {"level": "WARNING"},
        "django.server": {"propagate": True},
        # A mistyped address, or a request that waits for a thread, is nothing to act on.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        # `tinkerplan.celery` logs a failed task, by name.
        "celery.app.trace": {"level": "CRITICAL"},
    },
}
