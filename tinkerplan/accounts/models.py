from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tinkerplan.constraints import one_of


class Role(models.TextChoices):
    ADMIN = "admin", _("Administrator")
    PLANNER = "planner", _("Planner")
    SERVICE = "service", _("Service staff")
    CARRIER = "carrier", _("Carrier")


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=10, choices=Role)

    REQUIRED_FIELDS = ["role"]

    class Meta:
        ordering = ["username"]
        constraints = [one_of("user", "role", Role)]


class AuditEntry(models.Model):
    """Who changed what. Written by the function that makes the change, in its transaction."""

    time = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    action = models.CharField(max_length=40)
    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()
    detail = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["time", "id"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.subject_type} {self.subject_id} {self.action}"
