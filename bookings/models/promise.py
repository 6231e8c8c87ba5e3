from django.db import models
from django.utils.translation import gettext_lazy as _

from tinkerplan.constraints import between


class Promise(models.Model):
    """What a class of booking is guaranteed.

    A promise that was made stays: new terms are a new row, and the old one is no longer current.
    """

    name = models.SlugField(_("class"), max_length=40)
    current = models.BooleanField(default=True, editable=False)
    # Made for one customer, and so never current.
    own = models.BooleanField(default=False, editable=False)
    shared = models.BooleanField(_("may share a ride"), default=True)
    max_extra_fraction = models.FloatField(
        _("extra as a fraction of the direct time"),
        null=True,
        blank=True,
        help_text=_("0.2 allows 10 extra minutes on a trip of 50. Empty means no limit."),
    )
    min_extra_minutes = models.PositiveSmallIntegerField(
        _("extra minutes always allowed"), default=0
    )
    max_extra_minutes = models.PositiveSmallIntegerField(_("most extra minutes"), default=0)
    max_wait_minutes = models.PositiveSmallIntegerField(_("most minutes of wait"), default=0)
    spare_extra_as_wait = models.BooleanField(_("unused extra may be spent as wait"), default=False)

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["name"],
                condition=models.Q(current=True),
                name="promise_one_current",
                violation_error_message=_("There is a class with this name already."),
            ),
            between("promise", "max_extra_fraction", 0, 10),
            between("promise", "max_extra_minutes", 0, 240),
            between("promise", "max_wait_minutes", 0, 240),
            models.CheckConstraint(
                name="promise_min_extra_within_max",
                condition=models.Q(min_extra_minutes__lte=models.F("max_extra_minutes")),
                violation_error_message=_("The extra always allowed is above the most extra."),
            ),
        ]

    def __str__(self) -> str:
        return self.name.capitalize()
