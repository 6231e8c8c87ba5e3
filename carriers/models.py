from collections.abc import Iterable
from decimal import Decimal
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from tinkerplan.accounts.models import User
from tinkerplan.constraints import between, on_earth


class VehicleType(models.Model):
    name = models.CharField(_("name"), max_length=40, unique=True)
    seats = models.PositiveSmallIntegerField(_("passenger seats"))
    luggage = models.PositiveSmallIntegerField(_("luggage space (LU)"))
    co2_grams_per_km = models.PositiveSmallIntegerField(
        _("CO₂ (g/km)"),
        default=180,
        help_text=_("Only for the figures under Insight. Take it from your carriers' vehicles."),
    )

    class Meta:
        ordering = ["seats", "luggage", "name"]
        constraints = [
            between("vehicle_type", "seats", 1, 999),
            between("vehicle_type", "luggage", 0, 9999),
            between("vehicle_type", "co2_grams_per_km", 0, 5000),
        ]

    def __str__(self) -> str:
        return self.name


class Carrier(models.Model):
    name = models.CharField(_("name"), max_length=80, unique=True)
    active = models.BooleanField(
        _("takes drives"), default=True, help_text=_("Only active carriers are planned.")
    )
    phone = models.CharField(_("phone"), max_length=32, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    address = models.CharField(_("depot address"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=12, blank=True)
    city = models.CharField(_("town"), max_length=100, blank=True)
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))

    class Meta:
        ordering = ["name"]
        constraints = on_earth("carrier")

    def __str__(self) -> str:
        return self.name

    def notified(self, users: Iterable[User]) -> list[str]:
        """Where notices of its drives go, given its users."""
        addresses = [self.email, *(user.email for user in users if user.is_active)]
        return sorted({address.lower() for address in addresses if address})


class Fleet(models.Model):
    """A carrier's vehicles of one type, and their rates."""

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="fleets")
    vehicle_type = models.ForeignKey(VehicleType, models.PROTECT, related_name="fleets")
    count = models.PositiveSmallIntegerField(
        _("vehicles"), null=True, blank=True, help_text=_("Empty means no limit.")
    )
    cost_per_km = models.DecimalField(
        _("per km"), max_digits=7, decimal_places=3, default=Decimal(1)
    )
    cost_per_hour = models.DecimalField(
        _("per hour"), max_digits=7, decimal_places=2, default=Decimal(0)
    )
    cost_per_drive = models.DecimalField(
        _("per drive"), max_digits=7, decimal_places=2, default=Decimal(0)
    )

    class Meta:
        ordering = ["carrier", "vehicle_type"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "vehicle_type"], name="fleet_once"),
            between("fleet", "cost_per_km", 0, 1000),
            between("fleet", "cost_per_hour", 0, 10000),
            between("fleet", "cost_per_drive", 0, 10000),
        ]

    def __str__(self) -> str:
        return f"{self.carrier}: {self.vehicle_type}"


class CarrierUser(models.Model):
    """The firm that a user with the carrier role works for."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="works_for")
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="users")

    def __str__(self) -> str:
        return f"{self.user} ({self.carrier})"


class CalendarFeed(models.Model):
    """A firm's drives for a calendar program. The row outlasts the address, as its events do."""

    carrier = models.OneToOneField(Carrier, models.CASCADE, related_name="calendar_feed")
    # The address is this with its signature, so the database alone does not give it away.
    key = models.CharField(max_length=32, blank=True, db_index=True)
    key_made_at = models.DateTimeField(null=True, blank=True)
    # Part of each event's UID, to keep it apart from another firm's or another broker's.
    uid = models.UUIDField(default=uuid4)
    # For each drive: a digest of its event as last sent, its sequence number, and when that rose.
    sent = models.JSONField(default=dict, blank=True)
    # Rises with each change to `sent`, so that two readers cannot overwrite each other.
    revision = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"Calendar of {self.carrier}"
