from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduling.plans.models.plan import Drive, Plan

LONGEST_REASON = 300


class Answer(models.Model):
    """A firm's yes or no to a drive of the version it saw. Changing its mind adds a row."""

    drive = models.ForeignKey(Drive, models.CASCADE, related_name="answers")
    accepted = models.BooleanField()
    reason = models.CharField(max_length=LONGEST_REASON, blank=True)
    given_at = models.DateTimeField(default=timezone.now)
    given_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="answer_has_reason_if_declined",
                condition=models.Q(accepted=True, reason="")
                | models.Q(accepted=False) & ~models.Q(reason=""),
            )
        ]

    def __str__(self) -> str:
        return f"{self.drive} {'accepted' if self.accepted else 'declined'}"


class Withdrawal(models.Model):
    """A drive that a later version took from its firm. It goes if the drive is given back."""

    # As the firm last had it.
    drive = models.OneToOneField(Drive, models.CASCADE, related_name="withdrawal")
    at = models.DateTimeField()
    # False if it stood declined; else True if it was ever accepted, and empty if never.
    accepted = models.BooleanField(null=True, blank=True)
    seen_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.drive} withdrawn"

    @property
    def to_confirm(self) -> bool:
        """A firm that declined the drive will not drive it anyway."""
        expected = self.accepted is False
        return not expected and not self.seen_at and self.drive.back_at_depot > timezone.now()


class PlanDigests(models.Model):
    """A published version's drives in brief, so that a day's history is quick to read.

    It is made when first needed, and made again if it is deleted. An erased plan's cannot be.
    """

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="digests")
    # Rows of a drive's number and its digest.
    drives = models.JSONField()

    def __str__(self) -> str:
        return f"Digests of {self.plan}"
