"""What the OpenAPI schema says that the serializers cannot."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from bookings.models import BookingStatus
from scheduling.api.errors import CODES
from scheduling.api.models import LONGEST_KEY
from scheduling.plans.models import PlanStatus, RunStatus


class ErrorDetailSerializer(serializers.Serializer):
    field = serializers.CharField(
        allow_blank=True, help_text="The path to the value, such as create[3].bags.large."
    )
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.ChoiceField(list(CODES.values()))
    message = serializers.CharField(help_text="For people. Its wording may change.")
    details = ErrorDetailSerializer(many=True)


class FailureSerializer(serializers.Serializer):
    error = ErrorSerializer()


def failure(description: str) -> OpenApiResponse:
    return OpenApiResponse(FailureSerializer, description)


class Schema(AutoSchema):
    """Adds each view's roles and filters, and the errors that any request can get."""

    view: Any

    def get_description(self) -> str:  # type: ignore[override]
        return f"{super().get_description()}\n\nRoles: {', '.join(self.view.roles)}.".strip()

    def get_override_parameters(self) -> list[Any]:
        return [self.view.filters] if self.method == "GET" and self.view.filters else []

    def get_operation(self, path: str, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(path, *args, **kwargs)
        errors = {
            "400": "The request is wrong. Nothing was stored.",
            "401": "There is no token, or it is unknown or revoked.",
            "403": "The token's role may not do this.",
            "429": "Too many requests. Wait for the seconds in Retry-After.",
        }
        if "{" in path:
            errors["404"] = "There is no such thing, or it is not this token's."
        if self.method != "GET":
            errors |= {"413": "The body is too large.", "415": "The body is not JSON."}
        if operation:
            responses = operation["responses"] | {
                code: self._get_response_for_code(failure(text), code)
                for code, text in errors.items()
            }
            operation["responses"] = dict(sorted(responses.items()))
        return operation


# Names for the choices that several fields share. The settings point here.
BOOKING_STATUSES = BookingStatus.values
PLAN_STATUSES, RUN_STATUSES = PlanStatus.values, RunStatus.values

REFERENCE = OpenApiParameter(
    "reference", str, "path", description="Percent-encoded. It may hold slashes, dots and spaces."
)
KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "pattern": f"^[ -~]{{1,{LONGEST_KEY}}}$"},
    "header",
    description="Yours, and new for each request that is not a retry. A UUID will do.",
)
IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description='The ETag that you last read, such as "3".'
)
TRIP = {
    "direction": "to",
    "airport": "AMS",
    "flight": "KL1001",
    "flight_time": "2028-03-14T09:40:00+01:00",
    "passengers": 2,
    "bags": {"large": 2},
    "address": "Voorbeeldstraat 1",
    "postcode": "3511 AB",
    "city": "Utrecht",
}
BOOKING = {"reference": "2028/0042", **TRIP, "name": "A. Voorbeeld", "phone": "0612345678"}


def example(value: dict[str, Any]) -> list[OpenApiExample]:
    return [OpenApiExample("Made up", value, request_only=True)]
