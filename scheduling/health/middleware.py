"""The two health routes.

They are answered ahead of all else: a container asks by plain http under any host name, and the
middleware further on needs the database.
"""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from scheduling.health.report import report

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
    ok = all(part.state == "ok" for part in found.values())
    parts = {
        name: {"state": state} | ({"age_seconds": round((now - at).total_seconds())} if at else {})
        for name, (state, at) in found.items()
    }
    return JsonResponse({"ok": ok, "parts": parts}, status=200 if ok else 503, headers=HEADERS)
