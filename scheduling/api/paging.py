import re
from typing import Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from scheduling.api.errors import ApiError


class OldestFirst(CursorPagination):
    """By id, so that a row that is added or changed meanwhile shifts no other between pages."""

    ordering = "id"
    page_size = 100
    max_page_size = 500
    page_size_query_param = "page_size"
    cursor_query_description = "Follow `next` rather than setting this."
    page_size_query_description = f"From 1 to {max_page_size}. The default is {page_size}."

    def get_page_size(self, request: Request) -> int:
        text = request.query_params.get("page_size", str(self.page_size))
        if re.fullmatch("[0-9]{1,4}", text) and 1 <= int(text) <= self.max_page_size:
            return int(text)
        remedy = _("Write a whole number from 1 to %d.") % self.max_page_size
        raise ApiError(400, details=[("page_size", remedy)])

    def decode_cursor(self, request: Request) -> Cursor | None:
        try:
            cursor = super().decode_cursor(request)
            # The library hands the position to the database unchecked.
            if not cursor or cursor.position is None:
                return cursor
            if re.fullmatch("[0-9]{1,18}", str(cursor.position)):
                return cursor
        except NotFound:
            pass
        raise ApiError(400, details=[("cursor", _("Use the address in next or previous."))])

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor, size = super().get_schema_operation_parameters(view)
        size["schema"] |= {"minimum": 1, "maximum": self.max_page_size}
        return [cursor, size]


class NewestFirst(OldestFirst):
    ordering = "-id"
