from django.db import models
from django.utils.translation import gettext_lazy as _


class Precision(models.TextChoices):
    """How a place got its coordinates, best first."""

    PINNED = "pinned", _("Placed by a planner")
    GIVEN = "given", _("Coordinates given")
    ADDRESS = "address", _("Address found")
    POSTCODE = "postcode", _("Centre of the postcode")
    TOWN = "town", _("Centre of the town")
