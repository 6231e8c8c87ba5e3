from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.figures import Figures


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


OPEN = (Status.QUEUED, Status.RUNNING)


class Study(models.Model):
    """Scenarios on one period's bookings. Once started, only its name can change."""

    name = models.CharField(_("name"), max_length=120)
    first_day = models.DateField()
    last_day = models.DateField()
    # What was asked for, as the lab's form gives it, to chart a sweep and to start a copy from.
    design = models.JSONField(default=dict)
    # The live policy when it was started, as `Changes`, and whether Economic was `shared`.
    live = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def period(self) -> Period:
        return Period(self.first_day, self.last_day)

    def lock(self) -> None:
        """First in any transaction that writes several of its rows, or two could deadlock."""
        list(Study.objects.select_for_update().filter(pk=self.pk).values("pk"))


class StoredSnapshot(models.Model):
    """What all of a study's scenarios replay. It says where customers live and when they are away,
    so it is kept only while a scenario is open.
    """

    study = models.OneToOneField(Study, models.CASCADE, primary_key=True, related_name="+")
    # Compressed JSON. For a large period it is empty until a worker has taken it.
    data = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Snapshot of study {self.pk}"


class Scenario(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="scenarios")
    # From 1.
    number = models.PositiveSmallIntegerField()
    # Empty if its changes name it.
    name = models.CharField(_("name"), max_length=120, blank=True)
    given = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    error = models.TextField(blank=True)
    # The sum of the nights that are done.
    totals = models.JSONField(default=dict)
    nights_done = models.PositiveSmallIntegerField(default=0)
    # What the next night needs of those. It names bookings, so it goes when the scenario ends.
    resume = models.JSONField(null=True)
    # A guess at how long it takes, beside the study's others.
    effort = models.FloatField(default=1)
    # Each claim raises it, and a worker's writes name it.
    attempt = models.PositiveIntegerField(default=0)
    # Workers that fell silent since the last night was stored.
    failures = models.PositiveSmallIntegerField(default=0)
    heartbeat_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["study_id", "number"]
        indexes = [models.Index(fields=["status"])]

    def __str__(self) -> str:
        return self.name or f"Scenario {self.number}"

    @cached_property
    def changes(self) -> Changes:
        return Changes.model_validate(self.given)

    @cached_property
    def figures(self) -> Figures:
        return Figures.model_validate(self.totals)
