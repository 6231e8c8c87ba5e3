from datetime import time

from django.db import models
from django.utils.translation import pgettext_lazy

from carriers.models import Carrier, Fleet

# In the order of `date.weekday`.
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Week(models.Model):
    """A fleet's vehicles on each weekday. Empty is the fleet's own count."""

    fleet = models.OneToOneField(Fleet, models.CASCADE, related_name="week")
    monday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Monday"), null=True, blank=True
    )
    tuesday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Tuesday"), null=True, blank=True
    )
    wednesday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Wednesday"), null=True, blank=True
    )
    thursday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Thursday"), null=True, blank=True
    )
    friday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Friday"), null=True, blank=True
    )
    saturday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Saturday"), null=True, blank=True
    )
    sunday = models.PositiveSmallIntegerField(
        pgettext_lazy("label", "Sunday"), null=True, blank=True
    )
    changed_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Week of {self.fleet}"


class DateException(models.Model):
    """Another number of vehicles than the week's, in the same hours of each of some dates."""

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="exceptions")
    # Empty is each of the carrier's fleets.
    fleet = models.ForeignKey(Fleet, models.CASCADE, null=True, blank=True, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    # An end that is not after the start is on the next date, so midnight to midnight is all day.
    starts = models.TimeField(default=time.min)
    ends = models.TimeField(default=time.min)
    count = models.PositiveSmallIntegerField()
    note = models.CharField(max_length=200, blank=True)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["first_day", "starts", "id"]
        indexes = [models.Index(fields=["last_day"])]
        constraints = [
            models.CheckConstraint(
                name="exception_days_in_order",
                condition=models.Q(last_day__gte=models.F("first_day")),
            )
        ]

    def __str__(self) -> str:
        return f"{self.carrier}: {self.count} from {self.first_day}"

    @property
    def all_day(self) -> bool:
        return self.starts == self.ends == time.min

    @property
    def past_midnight(self) -> bool:
        return time.min < self.ends <= self.starts
