"""Runs and plans."""

from rest_framework import serializers

from scheduling.api.serializers.fields import Choice, Day, Euros, Measure, Moment
from scheduling.api.serializers.strict import Body
from scheduling.plans.models import Method, PlanStatus, RunStatus, Trigger


class NewRunSerializer(Body):
    day = Day()
    method = Choice(Method.values, required=False, help_text="By default, the planning policy's.")


class RunSerializer(serializers.Serializer):
    """One planning of one day."""

    id = serializers.IntegerField()
    day = Day()
    status = serializers.ChoiceField(RunStatus.values)
    trigger = serializers.ChoiceField(Trigger.values)
    started_by = serializers.CharField(allow_null=True)
    method = serializers.CharField(allow_blank=True, help_text="May be empty until it starts.")
    progress = serializers.IntegerField(help_text="From 0 to 100.")
    step = serializers.CharField(allow_blank=True)
    stop_requested = serializers.BooleanField()
    cost = Euros(allow_null=True, help_text="Of the best plan so far.")
    lower_bound = Euros(allow_null=True)
    plan_id = serializers.IntegerField(
        allow_null=True, help_text="The version it made, or found nothing to change in."
    )
    error = serializers.CharField(allow_blank=True)
    log = serializers.CharField(allow_blank=True)
    created_at = Moment()
    finished_at = Moment(allow_null=True)


class UnplannedSerializer(serializers.Serializer):
    reference = serializers.CharField(source="booking.reference")
    reason = serializers.CharField(source="unplanned_reason")


class RoadsSerializer(serializers.Serializer):
    """Where the legs that are driven came from."""

    from_table = serializers.IntegerField()
    from_server = serializers.IntegerField()
    from_formula = serializers.IntegerField()
    no_route = serializers.IntegerField(help_text="Of the formula's: the server had no route.")
    unanswered = serializers.IntegerField(help_text="Of the formula's: the server failed.")
    trouble = serializers.CharField(allow_blank=True, help_text="Why the server failed.")
    formula_drives = serializers.ListField(
        child=serializers.IntegerField(), help_text="The numbers of drives that use the formula."
    )


class PlanSerializer(serializers.Serializer):
    """One version of a day's plan. Only its status changes."""

    id = serializers.IntegerField()
    day = Day()
    version = serializers.IntegerField()
    status = serializers.ChoiceField(PlanStatus.values)
    method = serializers.CharField()
    warning = serializers.CharField(allow_blank=True)
    roads = RoadsSerializer(allow_null=True, help_text="Null without a road server or table.")
    km = Measure()
    solo_km = Measure()
    saved_km = Measure()
    cost = Euros()
    lower_bound = Euros(allow_null=True, help_text="No plan costs less. Null: none was proven.")
    unplanned = UnplannedSerializer(many=True)
    created_at = Moment()
    created_by = serializers.CharField(allow_null=True)
    published_at = Moment(allow_null=True)
    published_by = serializers.CharField(allow_null=True)
