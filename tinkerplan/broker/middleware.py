from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from tinkerplan.broker.clock import broker_zone
from tinkerplan.broker.models import Broker

View = Callable[[HttpRequest], HttpResponse]


def broker_time_zone(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        with timezone.override(broker_zone()):
            return get_response(request)

    return middleware


def broker_context(request: HttpRequest) -> dict[str, object]:
    return {"broker": SimpleLazyObject(Broker.load)}
