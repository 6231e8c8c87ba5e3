"""How a request becomes a page."""

from tinkerplan.home import PACKAGE
from tinkerplan.settings.base import PRODUCTION

MIDDLEWARE = [
    "tinkerplan.broker.headers.BrowserRules",
    "scheduling.health.middleware.health_routes",
    "tinkerplan.serving.proxies.through_proxies",
    "tinkerplan.logs.requests.log_requests",
    "scheduling.api.middleware.json_errors",
    "django.middleware.security.SecurityMiddleware",
    "tinkerplan.serving.statics.StaticFiles",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "tinkerplan.broker.language_choice.ChosenLanguage",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "tinkerplan.accounts.middleware.SessionRules",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "tinkerplan.broker.middleware.broker_time_zone",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "tinkerplan.urls"
WSGI_APPLICATION = "tinkerplan.wsgi.application"

FORM_RENDERER = "tinkerplan.broker.typed_numbers.Renderer"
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
            "builtins": ["tinkerplan.broker.templatetags.language"],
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
# There is no collectstatic step: they are served in place, or copied when `web` starts.
WHITENOISE_USE_FINDERS = not PRODUCTION
if PRODUCTION:
    STORAGES = {
        "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
        "staticfiles": {"BACKEND": "tinkerplan.serving.statics.ReleaseStorage"},
    }
