from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Precision(models.TextChoices):
    """How a place got its coordinates, best first."""

    PINNED = "pinned", _("Placed by a planner")
    GIVEN = "given", _("Coordinates given")
    ADDRESS = "address", _("Address found")
    POSTCODE = "postcode", _("Centre of the postcode")
    TOWN = "town", _("Centre of the town")


class GeocoderAnswer(models.Model):
    # A digest of the server and the question.
    key = models.CharField(max_length=64, primary_key=True)
    # The fields of a `pdok.House`, or none for an address that was not found.
    house = models.JSONField()
    fetched_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.key


class RoadLeg(models.Model):
    """The road server's answer, without a safety margin. Places are as in `routing.place_key`."""

    server = models.IntegerField()
    origin = models.BigIntegerField()
    to = models.BigIntegerField()
    km = models.FloatField()
    minutes = models.FloatField()
    fetched_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["origin", "to", "server"], name="road_leg_once")
        ]

    def __str__(self) -> str:
        return f"Leg {self.pk}"


class RoadShape(models.Model):
    # The server and both places.
    key = models.CharField(max_length=50, primary_key=True)
    # As `shapes.packed` writes it.
    line = models.JSONField()
    fetched_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return self.key
