from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from scheduling.plans.models.plan import Plan


class DistanceTable(models.Model):
    """The broker's own distances. There is at most one, and an upload replaces it."""

    name = models.CharField(max_length=200)
    rows = models.PositiveIntegerField()
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("distance table")

    def __str__(self) -> str:
        return self.name


class TableLeg(models.Model):
    """A row of the table. Its ends are named as in `distances`."""

    table = models.ForeignKey(DistanceTable, models.CASCADE, related_name="legs", db_index=False)
    origin = models.CharField(max_length=30)
    to = models.CharField(max_length=30)
    km = models.FloatField()
    minutes = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["origin", "to", "table"], name="table_leg_once")
        ]

    def __str__(self) -> str:
        return f"{self.origin} to {self.to}"


class PlanRoads(models.Model):
    """Where a plan's legs came from, if there was a road server or a distance table.

    Legs are rows of latitude, longitude, latitude, longitude, km and minutes.
    """

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="roads")
    # Of the different legs that its drives rest on.
    from_table = models.PositiveIntegerField()
    from_server = models.PositiveIntegerField()
    from_formula = models.PositiveIntegerField()
    # Those of the formula's that the server had no route for, and that it did not answer.
    no_route = models.PositiveIntegerField()
    unanswered = models.PositiveIntegerField()
    # The numbers of the drives that have a leg from the formula.
    formula_drives = models.JSONField()
    # Why the server left any leg unanswered, driven or not.
    trouble = models.CharField(max_length=200, blank=True)

    # The server's answers for the legs driven, without the safety margin.
    answers = models.JSONField()
    # Rows of latitude, longitude and the names that the distance table may have for that place.
    names = models.JSONField()
    # The legs of the problem that are not driven. They are many, and only an export needs them.
    other_legs = models.JSONField()

    def __str__(self) -> str:
        return f"Roads of {self.plan}"
