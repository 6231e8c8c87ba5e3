from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import ClassVar

from django.contrib.auth.models import AbstractUser, UserManager
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import validate_email
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tinkerplan.constraints import one_of
from tinkerplan.wording.languages import Language


class Role(models.TextChoices):
    ADMIN = "admin", _("Administrator")
    PLANNER = "planner", _("Planner")
    SERVICE = "service", _("Service staff")
    CARRIER = "carrier", _("Carrier")


class People(UserManager["User"]):
    """Without the users that stand for tokens, which nobody may list, edit or log in as."""

    use_in_migrations = False

    def get_queryset(self) -> models.QuerySet["User"]:
        return super().get_queryset().filter(token__isnull=True)

    def locked(self) -> models.QuerySet["User"]:
        """Whoever is read from this stays as read until the transaction ends."""
        return self.select_for_update(of=["self"], no_key=True)


class User(AbstractUser):
    role = models.CharField(_("role"), max_length=10, choices=Role)
    # Blank until the user chooses: pages then follow the browser, and mail the broker's language.
    language = models.CharField(_("language"), max_length=2, choices=Language, blank=True)
    # Sessions name this number, so those from before stay ended when the user is let in again.
    times_deactivated = models.PositiveIntegerField(default=0, editable=False)
    # Here, so that no page needs a query to know. Only `two_step` sets them.
    has_two_step = models.BooleanField(default=False, editable=False)
    # Sessions name this number too, so turning it on or off ends them.
    two_step_changes = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[People] = People()

    REQUIRED_FIELDS = ["role"]

    class Meta:
        ordering = ["username"]
        constraints = [one_of("user", "role", Role)]

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self._epoch()}"

    def get_session_auth_fallback_hash(self) -> Iterator[str]:
        for older in super().get_session_auth_fallback_hash():
            yield f"{older}:{self._epoch()}"

    def _epoch(self) -> int:
        return self.times_deactivated + self.two_step_changes

    def deactivate(self) -> None:
        """Ends every session, for good. Saves only that."""
        self.is_active = False
        self.times_deactivated += 1
        self.save(update_fields=["is_active", "times_deactivated"])

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        # Any e-mail address will do as a username, also one with an apostrophe.
        with suppress(ValidationError):
            validate_email(self.username)
            exclude = {*(exclude or ()), "username"}
        super().clean_fields(exclude)


class RecoveryCode(models.Model):
    """Stands in for the authenticator app, once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code {self.pk}"


class Token(models.Model):
    """A program's key to the API. It acts as a user of its own, so every record names it."""

    name = models.CharField(_("name"), max_length=80)
    user = models.OneToOneField(User, models.PROTECT, related_name="token")
    # For the carrier role. Such a token stops working when its firm is deleted.
    carrier = models.ForeignKey(
        "carriers.Carrier", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    digest = models.CharField(max_length=64, unique=True)
    # The secret's first characters, to tell which token a program has.
    prefix = models.CharField(max_length=12)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["name"], condition=models.Q(revoked_at=None), name="token_name_once"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def works(self) -> bool:
        return not self.revoked_at and (self.user.role != Role.CARRIER or bool(self.carrier_id))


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
