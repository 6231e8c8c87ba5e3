from django.db import models
from django.utils.translation import gettext_lazy as _

from tinkerplan.broker.models import Settings
from tinkerplan.constraints import between, only_row

# Time for a month's statements to be closed and disputed. No cache or message lasts longer.
FEWEST_DAYS = 90
MOST_DAYS = 3650


class Retention(Settings):
    # The default outlasts the twelve closed months in which statements watch for changes.
    days = models.PositiveSmallIntegerField(
        _("erase details after (days from the trip)"),
        default=400,
        help_text=_("At least 90, so that statements can be settled first."),
    )

    class Meta:
        verbose_name = _("retention of personal details")
        constraints = [only_row("retention"), between("retention", "days", FEWEST_DAYS, MOST_DAYS)]
