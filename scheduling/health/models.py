from django.db import models


class Pulse(models.Model):
    """When beat, or any worker of a queue, was last at its post. Redis may be emptied; this not."""

    part = models.CharField(max_length=20, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.part
