"""Input in which a slip is an error, and never a default."""

from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.extensions import OpenApiSerializerExtension
from rest_framework import serializers

MOST_UNKNOWN = 20
# The library would take true for 1.0, "no" for false, and 612345678 for a phone number.
TYPES = (
    (serializers.BooleanField, (bool,), gettext_lazy("Write true or false.")),
    (serializers.IntegerField, (int, float), gettext_lazy("Write a whole number, without quotes.")),
    (serializers.FloatField, (int, float), gettext_lazy("Write a number, without quotes.")),
    (serializers.CharField, (str,), gettext_lazy("Write text, in quotes.")),
    (serializers.ChoiceField, (str,), gettext_lazy("Write text, in quotes.")),
)


class Closed(serializers.Serializer):
    """Names the keys that it does not know."""

    # Keys of an answer, which a request cannot set.
    read_only_keys: Collection[str] = ()

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, dict):
            raise serializers.ValidationError({"non_field_errors": [_("Write a JSON object.")]})
        unknown = islice((key for key in data if key not in self.fields), MOST_UNKNOWN)
        errors: dict[str, Any] = {key: [self._not_known(key)] for key in unknown}
        errors |= self.wrong_types(data)
        try:
            values = super().to_internal_value(
                {key: data[key] for key in self.fields if key in data and key not in errors}
            )
        except serializers.ValidationError as error:
            errors = serializers.as_serializer_error(error) | errors
        if errors:
            raise serializers.ValidationError(errors)
        return values

    def wrong_types(self, data: dict[str, Any]) -> dict[str, Any]:
        return {}

    def _not_known(self, key: str) -> str:
        if key in self.read_only_keys:
            return _("This cannot be set here. Leave it out.")
        if near := get_close_matches(key[:40].lower(), list(self.fields), 1):
            return _("This key is not known. Did you mean %s?") % near[0]
        return _("This key is not known.")


class Body(Closed):
    """A JSON object, whose values must have the types that the schema gives."""

    def wrong_types(self, data: dict[str, Any]) -> dict[str, Any]:
        return {
            name: [remedy]
            for name, field in self.fields.items()
            if data.get(name) is not None
            for kind, types, remedy in TYPES
            if isinstance(field, kind) and type(data[name]) not in types
        }


class BodySchema(OpenApiSerializerExtension):
    target_class = Body
    match_subclasses = True

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        if not type(self.target).__doc__:
            # It is a base class's, and not meant for clients.
            schema.pop("description", None)
        # Answers may gain keys. So may a PUT, which takes an answer back.
        closed = direction == "request" and not getattr(self.target, "takes_an_answer", False)
        return schema | {"additionalProperties": False} if closed else schema
