"""Answers about bookings, quotes and history."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from bookings.drafting import Draft
from bookings.luggage import NO_BAGS
from bookings.models import Booking, BookingStatus
from bookings.slips import Code, slips
from bookings.splitting import Load
from scheduling.api.addresses import booking_url
from scheduling.api.serializers.fields import Euros, Measure, Minute, Moment
from scheduling.api.serializers.flights import flight_report
from scheduling.api.serializers.orders import BagsSerializer, OrderSerializer
from scheduling.api.showing import ShownPart, ShownParty
from scheduling.plans.standing import Planning
from tinkerplan.accounts.models import AuditEntry
from tinkerplan.geo.models import Precision

SOLO = "The pick-up if the party rides alone: at home (to) or at the airport (back)."


class PlaceSerializer(serializers.Serializer):
    lat = serializers.FloatField()
    lon = serializers.FloatField()
    precision = serializers.ChoiceField(Precision.values)
    doubt = serializers.CharField(
        source="place_doubt", allow_blank=True, help_text="Why the place should be checked, if so."
    )


class WarningSerializer(serializers.Serializer):
    """Something that was taken, but may be a slip."""

    code = serializers.ChoiceField([code.value for code in Code])
    message = serializers.CharField()


class LoadSerializer(serializers.Serializer):
    passengers = serializers.IntegerField()
    luggage = serializers.IntegerField()
    bags = BagsSerializer(allow_null=True)


def _load(load: Booking | Load) -> dict[str, Any]:
    bags = None if load.bags == NO_BAGS else load.bags
    return {"passengers": load.passengers, "luggage": load.luggage, "bags": bags}


class PartSerializer(LoadSerializer):
    reference = serializers.CharField(help_text="As plans name it: R, R~2, R~3.")
    discount = Euros()
    solo_pickup = Minute()
    told_pickup = Minute()
    published_pickup = Minute(allow_null=True)
    planning = serializers.ChoiceField(
        [state.value for state in Planning],
        help_text="Its state in the published plan. `changed`: it waits to be planned again.",
    )
    unplanned_reason = serializers.CharField(allow_blank=True)

    def to_representation(self, instance: ShownPart) -> Any:
        row = instance.booking
        return super().to_representation(vars(row) | _load(row) | vars(instance))


class BookingSerializer(serializers.Serializer):
    """One party's trip in one direction, however many vehicles it takes."""

    def get_fields(self) -> dict[str, serializers.Field]:
        given = OrderSerializer().get_fields()
        for field in given.values():
            field.required = True
            # Stored values need not be within the limits for new ones.
            field.validators = []
        return {
            "url": serializers.URLField(),
            "reference": serializers.CharField(),
            "status": serializers.ChoiceField(BookingStatus.values),
            "revision": serializers.IntegerField(help_text="Rises with each change."),
            **given,
            "airport_time": Moment(help_text=given["airport_time"].help_text),
            "airport_time_given": serializers.BooleanField(),
            "flight_id": serializers.IntegerField(allow_null=True),
            "flight_expected": Moment(allow_null=True, help_text="Null is on schedule."),
            "flight_cancelled": serializers.BooleanField(),
            "place": PlaceSerializer(help_text="Where the taxi goes."),
            "warnings": WarningSerializer(many=True),
            "discount": Euros(),
            "solo_pickup": Minute(help_text=SOLO),
            "told_pickup": Minute(
                help_text="What the customer was last told. A change to the booking leaves it be."
            ),
            "published_pickup": Minute(
                allow_null=True, help_text="From the published plan, unless that is out of date."
            ),
            "parts": PartSerializer(many=True, help_text="One for each vehicle."),
            "booked_at": Moment(),
            "changed_at": Moment(),
            "erased_at": Moment(
                allow_null=True, help_text="From then it names nobody, and cannot be changed."
            ),
        }

    def to_representation(self, instance: ShownParty) -> Any:
        party, lead = instance.party, instance.party.lead
        own = ("discount", "solo_pickup", "told_pickup", "published_pickup", "parts", "warnings")
        stored = ("revision", "airport_time", "airport_time_given", "flight_id", "changed_at")
        return super().to_representation(
            vars(party.order())
            | flight_report(lead)
            | {"status": lead.status, "erased_at": lead.erased_at}
            | _load(party.load)
            | {name: getattr(instance, name) for name in own}
            | {name: getattr(lead, name) for name in stored}
            | {"url": booking_url(self.context["request"], lead.reference), "place": lead}
        )


class BulkResultSerializer(serializers.Serializer):
    created = BookingSerializer(many=True)
    changed = BookingSerializer(many=True)
    cancelled = BookingSerializer(many=True)


class DiscountFactorsSerializer(serializers.Serializer):
    base = Measure(help_text="In euros.")
    load_factor = Measure()
    early_factor = Measure()


class QuotePartSerializer(LoadSerializer):
    solo_pickup = Minute()
    discount = Euros()
    discount_factors = DiscountFactorsSerializer(
        allow_null=True, help_text="Null for a class that has no discount."
    )


class QuoteSerializer(serializers.Serializer):
    airport_time = Moment()
    solo_pickup = Minute(help_text=SOLO)
    direct_km = Measure()
    direct_minutes = Measure()
    place = PlaceSerializer()
    warnings = WarningSerializer(many=True)
    discount = Euros()
    fits = serializers.BooleanField(help_text="False if even a split party fits no vehicle.")
    parts = QuotePartSerializer(many=True, help_text="One for each vehicle.")

    def to_representation(self, instance: Draft) -> Any:
        rows = zip(instance.bookings, instance.trips, instance.discounts, strict=True)
        parts = [
            _load(row)
            | {"solo_pickup": trip.pickup, "discount": row.discount, "discount_factors": factors}
            for row, trip, factors in rows
        ]
        quote = {
            "airport_time": instance.lead.airport_time,
            "solo_pickup": min(trip.pickup for trip in instance.trips),
            "direct_km": instance.trips[0].km,
            "direct_minutes": instance.trips[0].minutes,
            "place": instance.lead,
            "warnings": list(slips(instance.lead, min(instance.trips), timezone.now())),
            "discount": instance.discount,
            "fits": instance.fits,
            "parts": parts,
        }
        return super().to_representation(quote)


class DifferenceSerializer(serializers.Serializer):
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class HistoryEntrySerializer(serializers.Serializer):
    time = Moment()
    action = serializers.CharField(
        help_text="Such as added, changed, cancelled, restored or pick-up told."
    )
    user = serializers.SerializerMethodField(help_text="The person who did it, if any.")
    token = serializers.SerializerMethodField(
        help_text="The name of the token that did it, if any."
    )
    changes = serializers.SerializerMethodField(help_text="By name. Times are in UTC.")

    def get_user(self, entry: AuditEntry) -> str | None:
        return entry.user.username if entry.user and not self.get_token(entry) else None

    def get_token(self, entry: AuditEntry) -> str | None:
        token = getattr(entry.user, "token", None)
        return token.name if token else None

    @extend_schema_field(serializers.DictField(child=DifferenceSerializer()))
    def get_changes(self, entry: AuditEntry) -> dict[str, dict[str, object]]:
        changes = entry.detail.get("changes", {})
        if entry.action == "pick-up told":
            changes = {"told_pickup": [entry.detail["old"], entry.detail["new"]]}
        return {name: {"before": old, "after": new} for name, (old, new) in changes.items()}
