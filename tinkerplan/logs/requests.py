import logging
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from tinkerplan.logs.formatting import named

logger = logging.getLogger("tinkerplan.requests")

View = Callable[[HttpRequest], HttpResponse]


def log_requests(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.monotonic()
        response = get_response(request)
        milliseconds = round((time.monotonic() - start) * 1000)
        logger.info("%s %d %d ms", named(request), response.status_code, milliseconds)
        return response

    return middleware
