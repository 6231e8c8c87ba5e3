from django.db import models
from django.utils.translation import gettext_lazy as _


class Precision(models.TextChoices):
    """How a place got its coordinates, best first."""

    GIVEN = "given", _("Coordinates given")
    POSTCODE = "postcode", _("Centre of the postcode")
    TOWN = "town", _("Centre of the town")
