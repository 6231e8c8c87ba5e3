from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from tinkerplan.broker.models import Settings
from tinkerplan.constraints import between, only_row


def _figure(name: Any, default: str) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(name, max_digits=5, decimal_places=2, default=Decimal(default))


class DiscountRules(Settings):
    """What an Economic customer gets for sharing."""

    base_least = _figure(_("base at 0 km (€)"), "0.95")
    base_most = _figure(_("base on the longest trips (€)"), "9.95")
    longest_km = models.PositiveSmallIntegerField(_("km of the longest trips"), default=219)
    load_one = _figure(_("one passenger, short trip"), "2.11")
    load_full = _figure(_("full load, short trip"), "1.73")
    load_longest = _figure(_("any load, longest trips"), "1.13")
    early_from_days = models.PositiveSmallIntegerField(_("days ahead with no discount"), default=2)
    early_until_days = models.PositiveSmallIntegerField(
        _("days ahead for the full factor"), default=61
    )
    early_most = _figure(_("full factor"), "1.96")
    back_less = _figure(_("extra discount on a Back booking (€)"), "1")
    none_with_full_luggage = models.BooleanField(
        _("no discount if the luggage fills the largest vehicle"), default=True
    )

    class Meta:
        verbose_name = _("discount")
        constraints = [
            only_row("discount"),
            *(between("discount", name, 0, 500) for name in ("base_least", "base_most")),
            *(between("discount", f"load_{name}", 0, 10) for name in ("one", "full", "longest")),
            between("discount", "longest_km", 1, 2000),
            between("discount", "early_until_days", 1, 730),
            between("discount", "early_most", 0, 10),
            between("discount", "back_less", -100, 100),
            models.CheckConstraint(
                name="discount_early_days_in_order",
                condition=models.Q(early_from_days__lt=models.F("early_until_days")),
                violation_error_message=_(
                    "The full factor must take more days ahead than no discount."
                ),
            ),
        ]
