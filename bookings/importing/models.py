from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tinkerplan.accounts.models import User
from tinkerplan.broker.models import Settings
from tinkerplan.constraints import one_of, only_row


class DateOrder(models.TextChoices):
    DAY = "day", _("Day first: 3/4 is 3 April")
    MONTH = "month", _("Month first: 3/4 is 4 March")


class ImportSettings(Settings):
    date_order = models.CharField(
        _("order of dates"),
        max_length=5,
        choices=DateOrder,
        default=DateOrder.DAY,
        help_text=_("For all imports. A file whose dates show the other order overrules it."),
    )

    class Meta:
        verbose_name = _("import")
        constraints = [only_row("import"), one_of("import", "date_order", DateOrder)]


class Mapping(models.Model):
    """What a user last said about files with one set of column names."""

    fingerprint = models.CharField(max_length=64, unique=True)
    date_order = models.CharField(max_length=5, choices=DateOrder, blank=True)
    columns = models.JSONField(default=dict)
    fixed = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.fingerprint


class Stage(models.TextChoices):
    READING = "reading", _("Being read")
    MAPPING = "mapping", _("Columns to be chosen")
    PREVIEW = "preview", _("To be confirmed")
    STORING = "storing", _("Being stored")
    DONE = "done", _("Imported")
    FAILED = "failed", _("Failed")


BUSY = (Stage.READING, Stage.STORING)


class Upload(models.Model):
    """A file on its way in. While it is busy, the row is a job for a worker."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField(default=timezone.now)
    # A small file is read and stored within the request.
    big = models.BooleanField(default=False)
    sheet = models.CharField(max_length=200, blank=True)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.READING)
    # Why it failed, or came back to an earlier stage.
    message = models.TextField(blank=True)
    progress = models.PositiveSmallIntegerField(default=0)
    # Rises with each claim, so that a worker that was given up on cannot write.
    attempt = models.PositiveIntegerField(default=0)
    failures = models.PositiveSmallIntegerField(default=0)
    queued_at = models.DateTimeField(default=timezone.now)
    # None while no worker has it.
    heartbeat_at = models.DateTimeField(null=True, blank=True)

    # What the user said on the page of columns: the fields of `Choices`.
    choices = models.JSONField(null=True, blank=True)
    # Of the previewed reading. Only a reading with the same one is stored.
    digest = models.CharField(max_length=64, blank=True)
    # Counts and days, without personal data.
    summary = models.JSONField(default=dict)

    # These hold personal data. Storing empties all but the refused rows, which are still to mend.
    data = models.BinaryField()
    layout = models.JSONField(default=dict)
    preview = models.JSONField(default=dict)
    places = models.JSONField(default=list)
    refused = models.JSONField(default=list)

    class Meta:
        ordering = ["-created_at"]
        constraints = [one_of("upload", "stage", Stage)]

    def __str__(self) -> str:
        return self.name

    @property
    def busy(self) -> bool:
        return self.stage in BUSY
