"""The two health routes.

They are answered ahead of all else: a container asks by plain http under any host name, and the
middleware further on needs the database.
"""

import logging
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.log import log_response

from scheduling.health.report import report

logger = logging.getLogger(__name__)

View = Callable[[HttpRequest], HttpResponse]
HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


def health_routes(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path_info in ("/health/live/", "/health/live"):
            return JsonResponse({"ok": True}, headers=HEADERS)
        if request.path_info in ("/health/", "/health"):
            return _health()
        return get_response(request)

    return middleware


def _health() -> HttpResponse:
    found, now = report(), timezone.now()
    bad = ", ".join(f"{name} {state}" for name, (state, _) in found.items() if state != "ok")
    parts = {
        name: {"state": state} | ({"age_seconds": round((now - at).total_seconds())} if at else {})
        for name, (state, at) in found.items()
    }
    body = {"ok": not bad, "parts": parts}
    response = JsonResponse(body, status=503 if bad else 200, headers=HEADERS)
    if bad:
        # In place of Django's own line, which would not say what is wrong.
        log_response("Not healthy: %s.", bad, response=response, logger=logger, level="warning")
    return response
