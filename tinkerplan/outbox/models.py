from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tinkerplan.constraints import one_of


class Status(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    # The provider took it.
    SENT = "sent", _("Sent")
    # There is no provider, or this is the demo.
    FILED = "filed", _("Not delivered")
    FAILED = "failed", _("Failed")
    DROPPED = "dropped", _("No longer needed")


class Channel(models.TextChoices):
    EMAIL = "email", _("E-mail")
    SMS = "sms", _("SMS")


class Message(models.Model):
    """Written in the transaction that gives cause for it, and sent by a worker afterwards."""

    channel = models.CharField(max_length=5, choices=Channel, default=Channel.EMAIL)
    to = models.CharField(max_length=254)
    subject = models.TextField()
    body = models.TextField()
    # What it is about. An address gets one message on a topic.
    topic = models.CharField(max_length=120)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    # Staff may read it, and its keeper words it and checks it at the last moment.
    for_customer = models.BooleanField(default=False)

    created_at = models.DateTimeField(default=timezone.now)
    # Not before this: a worker has it, or it failed a moment ago.
    due_at = models.DateTimeField(default=timezone.now)
    # After this it would tell nothing useful.
    expires_at = models.DateTimeField()
    # The most urgent go first.
    needed_by = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)
    # Rises with each claim, so of two workers only one sends.
    attempt = models.PositiveIntegerField(default=0)
    # A worker is handing it over, or died doing so.
    claimed = models.BooleanField(default=False, db_index=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["status", "due_at"]),
            models.Index(fields=["for_customer", "id"], name="message_by_kind"),
        ]
        constraints = [
            one_of("message", "status", Status),
            one_of("message", "channel", Channel),
            models.UniqueConstraint(fields=["topic", "to"], name="message_once"),
        ]

    def __str__(self) -> str:
        return f"Message {self.pk} ({self.topic})"
