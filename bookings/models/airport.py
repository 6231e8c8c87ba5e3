from datetime import datetime, timedelta

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from tinkerplan.broker.models import Settings
from tinkerplan.constraints import between, on_earth, one_of, only_row
from tinkerplan.wording.sentence_values import seeded

SLOTS = [1, 5, 10, 15, 20, 30, 60]


class Direction(models.TextChoices):
    TO = "to", pgettext_lazy("direction", "To")
    BACK = "back", pgettext_lazy("direction", "Back")


class Airport(models.Model):
    code = models.CharField(
        _("code"),
        max_length=3,
        unique=True,
        validators=[RegexValidator(r"^[A-Z]{3}\Z", _("Give the three capitals of its IATA code."))],
    )
    name = models.CharField(_("name"), max_length=80)
    aliases = models.CharField(
        _("other names"),
        max_length=300,
        blank=True,
        help_text=_("Names that an import may use for it, separated by commas."),
    )
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))
    meeting_point = models.CharField(
        _("meeting point"),
        max_length=200,
        blank=True,
        help_text=_("Where customers who have landed find their driver."),
    )
    meeting_point_nl = models.CharField(_("meeting point, in Dutch"), max_length=200, blank=True)

    class Meta:
        ordering = ["code"]
        constraints = on_earth("airport")

    def __str__(self) -> str:
        return f"{seeded(self.name)} ({self.code})"

    def meeting_point_in(self, language: str | None) -> str:
        """The other language is better than none."""
        english, dutch = self.meeting_point, self.meeting_point_nl
        return dutch or english if language == "nl" else english or dutch


class AirportTimeRules(Settings):
    """How a flight's time becomes an airport time, for bookings that come in from now on."""

    to_minutes = models.PositiveSmallIntegerField(_("minutes before departure"), default=120)
    to_intercontinental_minutes = models.PositiveSmallIntegerField(
        _("minutes before an intercontinental departure"), default=180
    )
    back_minutes = models.PositiveSmallIntegerField(_("minutes after landing"), default=60)
    slot_minutes = models.PositiveSmallIntegerField(
        _("slot in minutes"),
        default=30,
        choices=[(slot, str(slot)) for slot in SLOTS],
        help_text=_("To is rounded down to the slot and Back up, so that bookings can meet."),
    )

    class Meta:
        verbose_name = _("airport time")
        constraints = [
            only_row("airport_time"),
            between("airport_time", "to_minutes", 0, 720),
            between("airport_time", "to_intercontinental_minutes", 0, 720),
            between("airport_time", "back_minutes", 0, 720),
            models.CheckConstraint(
                name="airport_time_slot_divides_hour", condition=models.Q(slot_minutes__in=SLOTS)
            ),
        ]


class Flight(models.Model):
    """A departure (To) or a landing (Back). Bookings with its number and time share the row."""

    number = models.CharField(_("flight"), max_length=12, blank=True)
    airport = models.ForeignKey(Airport, models.PROTECT, related_name="flights")
    direction = models.CharField(max_length=4, choices=Direction)
    scheduled = models.DateTimeField()
    # As last reported. Empty is on schedule.
    expected = models.DateTimeField(null=True, blank=True)
    cancelled = models.BooleanField(default=False)

    class Meta:
        constraints = [
            one_of("flight", "direction", Direction),
            models.UniqueConstraint(
                fields=["number", "airport", "direction", "scheduled"],
                condition=~models.Q(number=""),
                name="flight_once",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def time(self) -> datetime:
        return self.expected or self.scheduled

    @property
    def delay(self) -> timedelta:
        """Negative if it is early."""
        return self.time - self.scheduled

    @property
    def key(self) -> tuple[str, int, str, datetime]:
        return self.number, self.airport_id, self.direction, self.scheduled
