"""Drives, with no more about a customer than a carrier's own pages show."""

from typing import Any

from rest_framework import serializers

from bookings.orders import PART_MARK
from scheduling.api.serializers.fields import Day, Euros, Measure, Moment
from scheduling.plans.display import Party
from scheduling.plans.models import PlanStatus, StopKind

PERSONAL = ("name", "phone", "address", "postcode", "city", "notes")


class StopBookingSerializer(serializers.Serializer):
    """As it is now, at its place in a plan that may be older."""

    reference = serializers.CharField(help_text="The whole party's.")
    part = serializers.IntegerField(help_text="Above 1 for a further vehicle of a split party.")
    cancelled = serializers.BooleanField(help_text="Do not pick up. Its details are left empty.")
    changed = serializers.BooleanField(
        help_text="The details are new; the stop's are the old ones."
    )
    name = serializers.CharField(allow_blank=True)
    phone = serializers.CharField(allow_blank=True)
    address = serializers.CharField(allow_blank=True)
    postcode = serializers.CharField(allow_blank=True)
    city = serializers.CharField(allow_blank=True)
    notes = serializers.CharField(allow_blank=True)
    passengers = serializers.IntegerField()
    luggage = serializers.IntegerField()
    flight = serializers.CharField(allow_blank=True)
    flight_time = Moment(allow_null=True)

    def to_representation(self, instance: Party) -> Any:
        row = instance.booking
        shown = {
            "reference": row.reference.removesuffix(f"{PART_MARK}{row.part}"),
            "cancelled": instance.cancelled,
            "changed": not instance.cancelled and instance.placement.pk in self.context["outdated"],
            "flight": row.flight_number,
            "flight_time": row.flight.scheduled if row.flight else None,
        }
        hidden = dict.fromkeys(PERSONAL if instance.cancelled else (), "")
        return super().to_representation(vars(row) | shown | hidden)


class StopSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="stop.number")
    ride = serializers.IntegerField(source="stop.ride", help_text="Counts from 1 in the drive.")
    kind = serializers.ChoiceField(StopKind.values, source="stop.kind")
    time = Moment(source="stop.time", help_text="When the taxi is there.")
    leaves = Moment(source="stop.leaves")
    airport = serializers.CharField(
        source="stop.airport", allow_blank=True, help_text="Empty at a customer's address."
    )
    lat = serializers.FloatField(source="stop.lat")
    lon = serializers.FloatField(source="stop.lon")
    leg_km = Measure(source="stop.leg_km", help_text="Of the leg that leads here.")
    bookings = StopBookingSerializer(many=True, source="parties")


class DriveSerializer(serializers.Serializer):
    """What one vehicle does from its depot and back. Each version of a plan has its own."""

    id = serializers.IntegerField(source="drive.pk")
    number = serializers.IntegerField(source="drive.number")
    day = Day(source="drive.plan.day")
    plan_id = serializers.IntegerField(source="drive.plan_id")
    plan_version = serializers.IntegerField(source="drive.plan.version")
    plan_status = serializers.ChoiceField(PlanStatus.values, source="drive.plan.status")
    carrier = serializers.CharField(source="drive.carrier.name")
    carrier_id = serializers.IntegerField(source="drive.carrier_id")
    vehicle = serializers.CharField(source="drive.vehicle_type.name")
    leaves_depot = Moment(source="drive.leaves_depot")
    back_at_depot = Moment(source="drive.back_at_depot")
    km = Measure(source="drive.km")
    customer_km = Measure(source="drive.customer_km")
    empty_km = Measure(source="drive.empty_km")
    cost = Euros(source="drive.cost", help_text="What the carrier is paid.")
    stops = StopSerializer(many=True)
