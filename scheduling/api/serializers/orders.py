"""What a request says about an order. `bookings.checking` judges the values."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from bookings.checking import LONGEST, MOST_LUGGAGE, MOST_PASSENGERS
from bookings.luggage import Bags
from bookings.models import BookingStatus, Direction, Language
from bookings.promises import Terms
from scheduling.api.serializers.fields import AirportCode, Choice, Id, Second
from scheduling.api.serializers.strict import Body

MOST_IN_BULK = 500
# Keys of a booking's answer that the product works out.
WORKED_OUT = (
    *("url", "flight_id", "airport_time_given", "place", "discount", "solo_pickup"),
    *("told_pickup", "published_pickup", "parts", "changed_at", "erased_at", "warnings"),
    *("flight_expected", "flight_cancelled"),
)
FIXED = ("reference", "revision", "booked_at")


def text(name: str, help_text: str = "") -> serializers.CharField:
    return serializers.CharField(
        required=False, allow_blank=True, max_length=LONGEST[name], help_text=help_text or None
    )


def pieces(help_text: str) -> serializers.IntegerField:
    return serializers.IntegerField(
        default=0, min_value=0, max_value=MOST_LUGGAGE, help_text=help_text
    )


def minutes() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=240)


def revision() -> Id:
    return Id(required=False, help_text="Refuse with 412 unless the booking has this revision.")


class BagsSerializer(Body):
    large = pieces("4 LU each.")
    medium = pieces("3 LU each.")
    small = pieces("2 LU each.")
    special = pieces("Such as skis or a bicycle: 4 LU each.")

    def validate(self, attrs: dict[str, int]) -> Bags:
        return Bags(**attrs)


class TermsSerializer(Body):
    shared = serializers.BooleanField()
    max_extra_fraction = serializers.FloatField(
        allow_null=True, min_value=0, max_value=10, help_text="Of the direct time. Null: no limit."
    )
    min_extra_minutes = minutes()
    max_extra_minutes = minutes()
    max_wait_minutes = minutes()
    spare_extra_as_wait = serializers.BooleanField(default=False)

    def validate(self, attrs: dict[str, Any]) -> Terms:
        return Terms(**attrs)


class OrderSerializer(Body):
    """Gives values for an `Order`, and only those that the request has."""

    read_only_keys = (*WORKED_OUT, *FIXED, "status")
    # False for a change, in which any key may be left out.
    whole = True

    direction = Choice(Direction.values, help_text="To the airport, or back from it.")
    airport = AirportCode(help_text="Its IATA code.")
    flight = text("flight", "The flight's number.")
    flight_time = Second(
        required=False,
        allow_null=True,
        help_text="When the flight leaves (to) or lands (back). Give this, `airport_time` or both.",
    )
    intercontinental = serializers.BooleanField(
        required=False, help_text="Such a departure needs more time at the airport."
    )
    airport_time = Second(
        required=False,
        allow_null=True,
        help_text="When the party must be at the airport (to), or is ready to leave it (back). "
        "Unless it is given, it follows from `flight_time`.",
    )
    passengers = serializers.IntegerField(min_value=1, max_value=MOST_PASSENGERS)
    luggage = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=MOST_LUGGAGE,
        help_text="In luggage units (LU). Give this or `bags`.",
    )
    bags = BagsSerializer(required=False, allow_null=True, help_text="Pieces, by kind.")
    name = text("name")
    phone = text("phone")
    email = text("email")
    language = Choice(Language.values, required=False, help_text="The customer's; nl by default.")
    address = text("address", "Street and number.")
    postcode = text("postcode")
    city = text("city")
    lat = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=-90,
        max_value=90,
        help_text="Only if given. Otherwise the address is looked up: see `place`.",
    )
    lon = serializers.FloatField(required=False, allow_null=True, min_value=-180, max_value=180)
    promise = serializers.CharField(
        required=False, max_length=40, help_text="The name of a class; economic by default."
    )
    own_terms = TermsSerializer(
        required=False, allow_null=True, help_text="A promise for this customer alone."
    )
    notes = text("notes", "For the driver.")
    outward = text("outward", "On a return: the reference of the outward booking.")

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for name in ("direction", "airport", "passengers"):
            fields[name].required = self.whole
        return fields

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A party whose luggage was forgotten would be sent too small a taxi.
        if self.whole and "luggage" not in attrs and attrs.get("bags") is None:
            remedy = _("Give luggage in LU (0 for none), or bags by kind.")
            raise serializers.ValidationError({"luggage": remedy})
        return attrs


class NewBookingSerializer(OrderSerializer):
    reference = serializers.CharField(
        required=False,
        max_length=LONGEST["reference"],
        help_text="Your own, such as an order number. Without it, one is made.",
    )
    booked_at = Second(
        required=False, help_text="When the customer booked, if not now. It sets the discount."
    )


class BookingChangeSerializer(OrderSerializer):
    whole = False
    status = Choice(BookingStatus.values, required=False)
    revision = revision()


class BookingReplacementSerializer(BookingChangeSerializer):
    """All of a booking. The other keys of an answer may be sent back, and are ignored."""

    whole = takes_an_answer = True
    reference = serializers.CharField(required=False, help_text="It cannot be changed.")
    airport_time_given = serializers.BooleanField(
        required=False,
        help_text="With false, an unchanged `airport_time` keeps following the flight.",
    )

    def to_internal_value(self, data: Any) -> Any:
        ignored = {*WORKED_OUT, *FIXED} - set(self.fields)
        return super().to_internal_value({key: data[key] for key in data if key not in ignored})


class CancellationSerializer(Body):
    revision = revision()


class BulkChangeSerializer(BookingChangeSerializer):
    reference = serializers.CharField(max_length=LONGEST["reference"])


class BulkCancellationSerializer(CancellationSerializer):
    reference = serializers.CharField(max_length=LONGEST["reference"])


class BulkSerializer(Body):
    def get_fields(self) -> dict[str, serializers.Field]:
        # Not declared, because a serializer has a method named `create`.
        return {
            "create": NewBookingSerializer(many=True, required=False),
            "change": BulkChangeSerializer(many=True, required=False),
            "cancel": BulkCancellationSerializer(many=True, required=False),
        }

    def to_internal_value(self, data: Any) -> Any:
        count = sum(len(items) for items in data.values() if isinstance(items, list))
        if count > MOST_IN_BULK:
            remedy = _("This holds %(count)d items. Send at most %(most)d in one request.")
            message = remedy % {"count": count, "most": MOST_IN_BULK}
            raise serializers.ValidationError({"non_field_errors": [message]})
        return super().to_internal_value(data)
