"""One shape for every error under /api/."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, JsonResponse
from django.utils.translation import gettext as _
from rest_framework import exceptions

MOST_DETAILS = 2000
CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    412: "stale_revision",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    500: "server_error",
}

# The path to a value in the request, such as create[3].bags.large, and the remedy.
Detail = tuple[str, str]


class ApiError(exceptions.APIException):
    def __init__(self, status: int, message: str = "", details: Sequence[Detail] = ()) -> None:
        super().__init__(message)
        self.status_code, self.message, self.details = status, message, details


def error_response(status: int, message: str = "", details: Sequence[Detail] = ()) -> JsonResponse:
    """Without a message, the first detail serves as one."""
    if not message:
        message = ": ".join(filter(None, details[0]))
        if len(details) > 1:
            message += " " + _("See details for %d more.") % (len(details) - 1)
    error = {
        "code": CODES.get(status, CODES[500 if status >= 500 else 400]),
        "message": _showable(message),
        "details": [
            {"field": _showable(field), "message": _showable(remedy)}
            for field, remedy in details[:MOST_DETAILS]
        ],
    }
    return JsonResponse({"error": error}, status=status)


def response_for(error: Exception) -> JsonResponse | None:
    """None for a fault of our own, which Django must log."""
    if isinstance(error, ApiError):
        return error_response(error.status_code, error.message, error.details)
    if isinstance(error, exceptions.ValidationError):
        return error_response(400, details=list(islice(_flat(error.detail), MOST_DETAILS)))
    if isinstance(error, Http404):
        return error_response(404, _("There is nothing at this address."))
    if isinstance(error, PermissionDenied):
        return error_response(403, _("This token may not do this."))
    if not isinstance(error, exceptions.APIException):
        return None
    response = error_response(error.status_code, str(error.detail))
    if error.status_code == 401:
        response["WWW-Authenticate"] = "Bearer"
    if wait := getattr(error, "wait", None):
        response["Retry-After"] = str(wait)
    return response


def within(path: str, name: str) -> str:
    return ".".join(filter(None, (path, name)))


def _flat(detail: Any, path: str = "") -> Iterator[Detail]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            name = "" if key == "non_field_errors" else key
            yield from _flat(inner, f"{path}[{key}]" if type(key) is int else within(path, name))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flat(inner, path)
    else:
        yield path, str(detail)


def _showable(text: str) -> str:
    """An error may quote the request: not at any length, and with no half of a character."""
    return text[:500].encode(errors="backslashreplace").decode()
