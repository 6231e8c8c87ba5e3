"""How the installation runs. What the broker decides is in the database, edited on the web."""

from typing import Any
from urllib.parse import quote

import environ
from django.core.exceptions import ImproperlyConfigured

from tinkerplan.home import PACKAGE, find_home, stored_secret
from tinkerplan.twilio_settings import read_twilio

env = environ.Env()

HOME = find_home()
SECRET_KEY = env.str("TINKERPLAN_SECRET_KEY", "") or stored_secret(HOME / "secret_key")
DEBUG = env.bool("TINKERPLAN_DEBUG", False)
ALLOWED_HOSTS = env.list("TINKERPLAN_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "leaflet",
    "tinkerplan.accounts",
    "tinkerplan.broker",
    "tinkerplan.geo",
    "tinkerplan.outbox",
    "bookings",
    "bookings.importing",
    "carriers",
    "carriers.availability",
    "carriers.drivers",
    "scheduling.plans",
    "scheduling.trips",
    "scheduling.statements",
    "scheduling.texts",
    "scheduling.telling",
    "scheduling.disruptions",
    "scheduling.customer",
    "scheduling.firms",
    "scheduling.board",
    "scheduling.portal",
    "scheduling.desk",
    "scheduling.insight",
    "scheduling.insight.results",
    "scheduling.insight.studies",
    "scheduling.insight.calibration",
    "scheduling.setup",
    "scheduling.demo",
    "scheduling.api",
]

MIDDLEWARE = [
    "scheduling.api.middleware.json_errors",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "tinkerplan.broker.middleware.broker_time_zone",
]

ROOT_URLCONF = "tinkerplan.urls"
WSGI_APPLICATION = "tinkerplan.wsgi.application"

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package.
        "DIRS": [
            PACKAGE / "templates"
            if (PACKAGE / "templates").exists()
            else PACKAGE.parent / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "tinkerplan.broker.middleware.broker_context",
            ],
        },
    },
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static"]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "scheduling.insight.finders.PlotlyFinder",
]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "tinkerplan.sqlite3"}
}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # Without IMMEDIATE, two writers fail instead of waiting for each other.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in (
        "UserAttributeSimilarityValidator",
        "MinimumLengthValidator",
        "CommonPasswordValidator",
        "NumericPasswordValidator",
    )
]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "accounts:login"
# Tile servers ask for a Referer; the origin alone gives nothing away.
SECURE_REFERRER_POLICY = "strict-origin-when-cross-origin"

LANGUAGE_CODE = "en-gb"
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

# Rows in the database say what must be done; the queue only wakes a worker.
EMBEDDED_QUEUE = None if env.str("REDIS_URL", "") else HOME / "queue.sqlite3"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if EMBEDDED_QUEUE:
    CELERY_BROKER_URL = f"sqla+sqlite:///{quote(str(EMBEDDED_QUEUE))}"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"connect_args": {"timeout": 30}}
else:
    CELERY_BROKER_URL = env.str("REDIS_URL")
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "global_keyprefix": env.str("TINKERPLAN_REDIS_PREFIX", "tinkerplan:")
    }
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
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
    "studies": ["scheduling.insight.studies.tasks.work", "scheduling.insight.results.tasks.digest"],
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
    "tidy": {"task": "scheduling.setup.tasks.tidy", "schedule": 3600, "options": {"expires": 3600}},
}

# Both are off unless set, because they are sent customers' addresses.
GEOCODER_URL = env.str("GEOCODER_URL", "")
OSRM_URL = env.str("OSRM_URL", "")

# Without a server, each e-mail is a file in this folder.
OUTBOX = HOME / "outbox"
EMAIL_HOST = ""
if _url := env.str("EMAIL_URL", ""):
    try:
        _mail = env.email_url_config(_url)
    except (ImproperlyConfigured, ValueError):
        _mail = {}
    if not (_url.startswith("smtp") and _mail.get("EMAIL_HOST")):
        # The value is not repeated: it may hold a password.
        raise ImproperlyConfigured("EMAIL_URL must be like smtp+tls://user:password@host:587.")
    EMAIL_HOST = _mail["EMAIL_HOST"]
    EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"] or ""
    EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"] or ""
    EMAIL_USE_TLS = bool(_mail.get("EMAIL_USE_TLS"))
    EMAIL_USE_SSL = bool(_mail.get("EMAIL_USE_SSL"))
    EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("TINKERPLAN_MAIL_FROM", "") or "tinkerplan@localhost"
# For links in e-mail, which is written where there is no request to take the address from.
BASE_URL = (env.str("TINKERPLAN_BASE_URL", "") or "http://127.0.0.1:8000").rstrip("/")
if not BASE_URL.startswith(("http://", "https://")):
    raise ImproperlyConfigured("TINKERPLAN_BASE_URL must start with https:// or http://.")

# Without an account, no SMS is sent.
_twilio = read_twilio(env.ENVIRON)
TWILIO_ACCOUNT_SID = _twilio.account_sid
TWILIO_AUTH_TOKEN = _twilio.auth_token
TWILIO_FROM = _twilio.sender
TWILIO_MESSAGING_SERVICE_SID = _twilio.service_sid
TWILIO_API_URL = _twilio.api_url
TWILIO_TIMEOUT = 10

# Bookings may import neither the engine nor the carriers, and need one answer of each.
SOLO_TRIPS = "scheduling.plans.solo.solo_trips"
VEHICLE_SIZES = "carriers.sizes.vehicle_sizes"
# Nor may they import the queue of customers to tell.
MARK_TOLD = "scheduling.telling.told.mark_told"
# Plans may not import trips, and a repair must know who is on the road.
RECORDED_PROGRESS = "scheduling.trips.reading.progress_of"
# Called in the transaction that publishes, with the version and the one that it replaces, if any.
WHEN_PUBLISHED = [
    "scheduling.portal.notices.tell_firms",
    "scheduling.telling.queueing.tell_customers",
]
# The outbox may not import plans, and a customer's message must match them when it goes.
CUSTOMERS_KEEPER = "scheduling.telling.handing.CustomersKeeper"

# 0 is no limit. Counted in memory, so by each web process for itself.
API_REQUESTS_PER_MINUTE = env.int("TINKERPLAN_API_REQUESTS_PER_MINUTE", 600)
API_FAILURES_PER_MINUTE = env.int("TINKERPLAN_API_FAILURES_PER_MINUTE", 30)
IN_MEMORY = "django.core.cache.backends.locmem.LocMemCache"
CACHES = {
    "default": {"BACKEND": IN_MEMORY},
    "throttle": {"BACKEND": IN_MEMORY, "LOCATION": "throttle", "OPTIONS": {"MAX_ENTRIES": 10_000}},
}

# The API's own rules are in scheduling.api.views.base.
REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "LIST_SERIALIZER_ERRORS_AS_DICT": True,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tinkerplan API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Bookings, quotes, flights and plans of an airport taxi broker.\n\n"
        "Press **Authorize** and give a token to try it. Requests from this page are real.\n\n"
        "A time without an offset is read on the broker's clock. Amounts are euros, as text. "
        "A key that is not known is an error. Answers may gain keys."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SORT_OPERATIONS": False,
    "COMPONENT_SPLIT_PATCH": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "ENUM_NAME_OVERRIDES": {
        "BookingStatusEnum": "scheduling.api.schema.BOOKING_STATUSES",
        "PlanStatusEnum": "scheduling.api.schema.PLAN_STATUSES",
        "RunStatusEnum": "scheduling.api.schema.RUN_STATUSES",
    },
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "displayOperationId": True, "validatorUrl": None},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # A mistyped address, or a request that waits for a thread, is nothing to act on.
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
