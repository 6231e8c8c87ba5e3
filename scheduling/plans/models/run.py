from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from scheduling.plans.models.plan import Ending, Plan
from scheduling.plans.models.policy import Method
from tinkerplan.constraints import between, one_of


class RunStatus(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


class Trigger(models.TextChoices):
    NIGHTLY = "nightly", _("Nightly")
    PLANNER = "planner", _("Plan now")
    COMMAND = "command", _("Command")


ACTIVE = (RunStatus.QUEUED, RunStatus.RUNNING)


class Run(models.Model):
    """One planning of one day. The row is the job; the queue only wakes a worker."""

    day = models.DateField(db_index=True)
    trigger = models.CharField(max_length=10, choices=Trigger)
    started_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    publish = models.BooleanField(default=False)
    # Empty until the run starts means the policy's.
    method = models.CharField(max_length=10, choices=Method, blank=True)
    stop_requested = models.BooleanField(default=False)

    status = models.CharField(max_length=10, choices=RunStatus, default=RunStatus.QUEUED)
    # Rises with each claim, so a worker that was given up on can no longer write.
    attempt = models.PositiveSmallIntegerField(default=0)
    progress = models.PositiveSmallIntegerField(default=0)
    step = models.CharField(max_length=200, blank=True)
    # Of the best plan so far.
    cost = models.FloatField(null=True, blank=True)
    lower_bound = models.FloatField(null=True, blank=True)
    ended = models.CharField(max_length=10, choices=Ending, blank=True)
    log = models.TextField(blank=True)
    error = models.TextField(blank=True)
    # The version it made, or the one it found nothing to change in.
    plan = models.ForeignKey(Plan, models.SET_NULL, null=True, blank=True, related_name="runs")

    created_at = models.DateTimeField(default=timezone.now)
    heartbeat_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("run", "status", RunStatus),
            one_of("run", "trigger", Trigger),
            between("run", "progress", 0, 100),
            models.UniqueConstraint(
                fields=["day"], condition=models.Q(status__in=ACTIVE), name="run_one_at_a_time"
            ),
            models.UniqueConstraint(
                fields=["day"], condition=models.Q(trigger=Trigger.NIGHTLY), name="run_one_nightly"
            ),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk} for {self.day}"

    @property
    def active(self) -> bool:
        return self.status in ACTIVE
