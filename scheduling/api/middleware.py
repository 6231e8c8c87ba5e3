from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from scheduling.api.errors import error_response

View = Callable[[HttpRequest], HttpResponse]


def json_errors(get_response: View) -> View:
    """Django answers a crash, or a host that it does not know, with a page. A program gets JSON."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_page = response.get("Content-Type", "").startswith("text/")
        if not (request.path_info.startswith("/api/") and response.status_code >= 400 and is_page):
            return response
        if response.status_code >= 500:
            message = _("The server failed, and has logged why. Try again later.")
        else:
            message = _("The request was refused. Check its address and its Host header.")
        answer = error_response(response.status_code, message)
        # The same response, because Django notes on it that the error has been logged.
        response.content = answer.content
        response["Content-Type"] = answer["Content-Type"]
        response["Content-Length"] = len(answer.content)
        return response

    return middleware
