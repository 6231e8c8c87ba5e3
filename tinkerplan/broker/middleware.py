from collections.abc import Callable
from contextlib import nullcontext

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from tinkerplan.broker.models import Broker
from tinkerplan.once import reading_once

View = Callable[[HttpRequest], HttpResponse]


def broker_time_zone(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        with reading_once() if request.method in ("GET", "HEAD") else nullcontext():
            # Other middleware reads it here, which saves a query on every page.
            broker = request.broker = Broker.load()  # type: ignore[attr-defined]
            with timezone.override(broker.zone):
                return get_response(request)

    return middleware


def broker_context(request: HttpRequest) -> dict[str, object]:
    return {"broker": SimpleLazyObject(Broker.load)}
