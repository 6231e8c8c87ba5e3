from django.db import models


class Digest(models.Model):
    """One part of a day's results, as sums. It holds nothing about a person or a place."""

    day = models.DateField()
    part = models.CharField(max_length=12)
    # A `Tally`, or empty if the day's plan could not be read.
    figures = models.JSONField(null=True, blank=True)
    # Of what it was made from. It is outdated once that differs, or after `good_until`.
    stamp = models.CharField(max_length=32)
    good_until = models.DateTimeField(null=True, blank=True)
    # Never made again, since what it was made from may be gone.
    sealed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["part", "day"], name="digest_once")]

    def __str__(self) -> str:
        return f"{self.part} of {self.day}"
