"""JSON in and JSON out, whatever else a client offers."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from scheduling.api.errors import ApiError

MOST_BYTES = 2_000_000
LONGEST_NUMBER = 40


class StrictJSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body = stream.read(MOST_BYTES + 1)
        if len(body) > MOST_BYTES:
            raise ApiError(413, _("The body is over the limit of %d MB.") % (MOST_BYTES // 10**6))
        try:
            data = json.loads(
                body.decode("utf-8-sig"),
                object_pairs_hook=_object,
                parse_int=_whole_number,
                parse_constant=_constant,
            )
        except UnicodeDecodeError:
            raise ApiError(400, _("The body is not UTF-8.")) from None
        except RecursionError:
            raise ApiError(400, _("The body is nested too deeply.")) from None
        except ValueError as error:
            raise ApiError(400, _("The body is not valid JSON: %s.") % error) from None
        if not isinstance(data, dict):
            raise ApiError(400, _("The body must be a JSON object."))
        return data


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise ApiError(400, details=[(key, _("This key is given twice."))])
    return found


def _whole_number(text: str) -> int:
    if len(text) > LONGEST_NUMBER:
        raise ApiError(400, _("The number that starts with %s is too large.") % text[:12])
    return int(text)


def _constant(text: str) -> None:
    raise ValueError(_("%s is not a number") % text)


class AlwaysJSON(DefaultContentNegotiation):
    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser:
        if request.content_type.partition(";")[0].strip().lower() != StrictJSONParser.media_type:
            raise ApiError(415, _("Send JSON, with the header Content-Type: application/json."))
        return next(iter(parsers))

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
