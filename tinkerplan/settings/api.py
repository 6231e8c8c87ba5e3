from tinkerplan.settings.base import env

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
