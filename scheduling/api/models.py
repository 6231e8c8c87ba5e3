"""What was asked before, so that a request that comes again can be known."""

from django.db import models
from django.utils import timezone

from bookings.models import Booking
from tinkerplan.accounts.models import Token

LONGEST_KEY = 200


class Creation(models.Model):
    """The order that a booking was created with. It may have been changed since."""

    booking = models.OneToOneField(Booking, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest


class Receipt(models.Model):
    """A request with an Idempotency-Key that was carried out."""

    token = models.ForeignKey(Token, models.CASCADE, related_name="+")
    key = models.CharField(max_length=LONGEST_KEY)
    digest = models.CharField(max_length=64)
    # Of its bookings, in the request's order.
    references = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["token", "key"], name="receipt_key_once")]

    def __str__(self) -> str:
        return self.key
