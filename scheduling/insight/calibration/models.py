from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduling.insight.calibration.result import Result
from tinkerplan.wording.sentences import translated


class Calibration(models.Model):
    # The file's name, or the period.
    name = models.CharField(max_length=200)
    # A `Result`.
    figures = models.JSONField()
    # For the list, which does not load the figures.
    trips = models.PositiveIntegerField()
    live_error_minutes = models.FloatField()
    fitted_error_minutes = models.FloatField()
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    applied_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def title(self) -> str:
        """A file's name stays as it is."""
        return translated(self.name) if self.name.startswith("Recorded trips") else self.name

    @cached_property
    def result(self) -> Result:
        return Result.model_validate(self.figures)
