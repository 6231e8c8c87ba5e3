from typing import Self
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from tinkerplan.constraints import only_row
from tinkerplan.once import once
from tinkerplan.wording.languages import Language


class Settings(models.Model):
    """A table of one row, which holds its defaults until it is first saved."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def load(cls) -> Self:
        return once(cls, lambda: cls._default_manager.get_or_create(id=1)[0])


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(_("%(name)s is not a known time zone."), params={"name": name})


class Broker(Settings):
    name = models.CharField(_("name"), max_length=80, default="Tinkerplan")
    phone = models.CharField(
        _("phone"), max_length=32, blank=True, help_text=_("Customers see it on their page.")
    )
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        default="Europe/Amsterdam",
        validators=[validate_time_zone],
        help_text=_("Days begin and end, and times are shown, in this zone."),
    )
    language = models.CharField(
        _("language of e-mail"),
        max_length=2,
        choices=Language,
        default=Language.ENGLISH,
        help_text=_("For a firm's own address, and for users who have not logged in yet."),
    )
    tile_url = models.CharField(
        _("map tile address"),
        max_length=300,
        blank=True,
        help_text=_(
            "Such as https://tile.openstreetmap.org/{z}/{x}/{y}.png. "
            "Leave empty to use the built-in outline."
        ),
    )
    tile_attribution = models.CharField(
        _("map tile credit"),
        max_length=200,
        blank=True,
        help_text=_("The credit that the tile server asks for, as plain text."),
    )
    staff_two_step = models.BooleanField(_("two-step login required of staff"), default=False)
    is_demo = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("broker")
        constraints = [only_row("broker")]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)
