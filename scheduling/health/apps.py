from django.apps import AppConfig
from django.conf import settings
from django.core import checks

from tinkerplan.serving.unsafe import unsafe_settings


def check_production(**details: object) -> list[checks.Error]:
    reasons = unsafe_settings() if settings.PRODUCTION else ["TINKERPLAN_PRODUCTION is not set."]
    return [checks.Error(reason, id="health.E001") for reason in reasons]


class HealthConfig(AppConfig):
    name = "scheduling.health"

    def ready(self) -> None:
        checks.register(check_production, checks.Tags.security, deploy=True)
