from django.db import models

from scheduling.plans.models.run import Run
from tinkerplan.constraints import one_of


class SliceStatus(models.TextChoices):
    WAITING = "waiting"
    TAKEN = "taken"
    DONE = "done"


class Slice(models.Model):
    """A part of a large day, for any worker to solve. It lives only as long as its round."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="slices")
    attempt = models.PositiveSmallIntegerField()
    round = models.PositiveSmallIntegerField()
    position = models.PositiveIntegerField()

    status = models.CharField(max_length=10, choices=SliceStatus, default=SliceStatus.WAITING)
    # Rises with each claim, so a worker that was given up on can no longer write.
    claims = models.PositiveSmallIntegerField(default=0)
    worker = models.TextField(blank=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)

    data = models.JSONField()
    # Its new drives. A slice that is done has none if its solver crashed.
    result = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("slice", "status", SliceStatus),
            models.UniqueConstraint(
                fields=["run", "attempt", "round", "position"], name="slice_once"
            ),
        ]

    def __str__(self) -> str:
        return f"Slice {self.position} of round {self.round}"
