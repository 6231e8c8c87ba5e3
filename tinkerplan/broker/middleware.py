from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from tinkerplan.broker.models import Broker

View = Callable[[HttpRequest], HttpResponse]


def broker_time_zone(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        # Other middleware reads it here, which saves a query on every page.
        broker = request.broker = Broker.load()  # type: ignore[attr-defined]
        with timezone.override(broker.zone):
            return get_response(request)

    return middleware


def broker_context(request: HttpRequest) -> dict[str, object]:
    return {"broker": SimpleLazyObject(Broker.load)}
