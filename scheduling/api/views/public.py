"""What needs no token: a web shop's developer has no login, and these hold no data."""

import threading
from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import resolve, reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularSwaggerSplitView

from scheduling.api.errors import error_response, response_for
from scheduling.api.parsing import AlwaysJSON

# Views share one schema inspector, which holds the operation that it is working on.
GENERATING = threading.Lock()


@cache
def _schema() -> dict[str, Any]:
    return SchemaGenerator().get_schema(request=None, public=True)


@login_not_required
@csrf_exempt
def schema(request: HttpRequest) -> HttpResponse:
    if request.method not in ("GET", "HEAD"):
        response = error_response(405, _("This address can only be read."))
        response["Allow"] = "GET, HEAD"
        return response
    with GENERATING:
        return JsonResponse(_schema())


class Docs(SpectacularSwaggerSplitView):
    url_name = "api:schema"
    template_name = "api/docs.html"
    http_method_names = ["get", "head"]
    content_negotiation_class: Any = AlwaysJSON

    def get_exception_handler(self) -> Any:
        return lambda error, _context: response_for(error)


@login_not_required
@csrf_exempt
def unknown(request: HttpRequest) -> HttpResponse:
    """No redirect for a missing slash: a client would follow it with GET, and see success."""
    if resolve(f"{request.path_info}/").func is not unknown:
        return error_response(404, _("Addresses end with a slash. Add one."))
    return error_response(404, _("There is nothing at this address. See %s.") % reverse("api:docs"))
