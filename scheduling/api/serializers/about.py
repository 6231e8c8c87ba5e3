"""What a client needs to know before it books."""

from rest_framework import serializers

from scheduling.api.serializers.orders import TermsSerializer
from tinkerplan.accounts.models import Role


class AboutSerializer(serializers.Serializer):
    token = serializers.CharField(help_text="Its name.")
    role = serializers.ChoiceField(Role.values)
    carrier = serializers.CharField(allow_null=True)
    time_zone = serializers.CharField(help_text="The broker's clock.")
    docs = serializers.URLField()


class AirportSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    lat = serializers.FloatField()
    lon = serializers.FloatField()


class PromiseSerializer(serializers.Serializer):
    name = serializers.CharField()
    terms = TermsSerializer(source="*")
