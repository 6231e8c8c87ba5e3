"""What all of the API's views have in common."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from rest_framework.generics import GenericAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from scheduling.api.access import BearerToken, HasRole
from scheduling.api.errors import ApiError, response_for
from scheduling.api.paging import OldestFirst
from scheduling.api.parsing import AlwaysJSON, StrictJSONParser
from scheduling.api.schema import Schema
from scheduling.api.serializers.filters import Filters
from scheduling.api.throttling import TokenThrottle
from tinkerplan.accounts.models import Role, Token


class ApiView(GenericAPIView):
    authentication_classes = [BearerToken]
    permission_classes = [HasRole]
    throttle_classes = [TokenThrottle]
    parser_classes = [StrictJSONParser]
    renderer_classes = [JSONRenderer]
    content_negotiation_class: Any = AlwaysJSON
    pagination_class: Any = None
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    schema = Schema()

    # Nobody, until a view says who.
    roles: Sequence[Role] = ()
    filters: type[Filters] | None = None
    token: Token
    # What the query's filters come to.
    wanted: Q

    def perform_authentication(self, request: Request) -> None:
        token: Any = request.auth
        self.token = token

    def check_permissions(self, request: Request) -> None:
        # Counted first, so that refused requests count too.
        super().check_throttles(request)
        super().check_permissions(request)

    def check_throttles(self, request: Request) -> None:
        """Done with the permissions."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "\x00" in request.path:
            raise ApiError(404, _("No address holds a NUL character."))
        reading = request.method in ("GET", "HEAD")
        paging = ("cursor", "page_size") if reading and self.pagination_class else ()
        given = dict(request.query_params.lists())
        if twice := [name for name, values in given.items() if len(values) > 1]:
            raise ApiError(400, details=[(name, _("This is given twice.")) for name in twice])
        query = {name: value for name, [value] in given.items() if name not in paging}
        filters = (self.filters if reading and self.filters else Filters)(data=query)
        filters.is_valid(raise_exception=True)
        self.wanted = filters.condition()

    def get_exception_handler(self) -> Any:
        return lambda error, _context: response_for(error)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)

    def read(self, kind: type[Serializer]) -> dict[str, Any]:
        """The request's body, checked. Where it is optional, none is an empty object."""
        if self.request.method == "PATCH" and self.request.stream is None:
            raise ApiError(400, _("There is no body. Send JSON, with a Content-Length."))
        body = kind(data=dict(self.request.data))
        body.is_valid(raise_exception=True)
        return body.validated_data

    def show(self, thing: object, status: int = 200) -> Response:
        return Response(self.get_serializer(thing).data, status)


class ListView(ApiView):
    pagination_class: Any = OldestFirst

    def page(self, rows: QuerySet, arrange: Callable[[Any], Any] = list) -> Response:
        found = arrange(self.paginate_queryset(rows.filter(self.wanted)))
        return self.get_paginated_response(self.get_serializer(found, many=True).data)
