from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from tinkerplan.broker.models import Settings
from tinkerplan.constraints import between, on_earth, one_of, only_row
from tinkerplan.geo.models import Precision

SLOTS = [1, 5, 10, 15, 20, 30, 60]


class Direction(models.TextChoices):
    TO = "to", _("To")
    BACK = "back", _("Back")


class BookingStatus(models.TextChoices):
    ACTIVE = "active", _("Active")
    CANCELLED = "cancelled", _("Cancelled")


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

    class Meta:
        ordering = ["code"]
        constraints = on_earth("airport")

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class Promise(models.Model):
    """What a class of booking is guaranteed.

    A promise that was made stays: new terms are a new row, and the old one is no longer current.
    """

    name = models.SlugField(_("class"), max_length=40)
    current = models.BooleanField(default=True, editable=False)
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


class Booking(models.Model):
    reference = models.CharField(_("reference"), max_length=64, unique=True)
    status = models.CharField(max_length=10, choices=BookingStatus, default=BookingStatus.ACTIVE)
    direction = models.CharField(_("direction"), max_length=4, choices=Direction)
    airport = models.ForeignKey(Airport, models.PROTECT, related_name="bookings")
    flight = models.ForeignKey(
        Flight, models.PROTECT, null=True, blank=True, related_name="bookings"
    )
    # On the booking, because one flight carries both connecting and local passengers.
    intercontinental = models.BooleanField(_("intercontinental"), default=False)
    airport_time = models.DateTimeField(_("airport time"), db_index=True)
    airport_time_given = models.BooleanField(default=False)

    name = models.CharField(_("name"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=32, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    address = models.CharField(_("address"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=12, blank=True)
    city = models.CharField(_("town"), max_length=100, blank=True)
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))
    precision = models.CharField(max_length=10, choices=Precision)

    passengers = models.PositiveSmallIntegerField(_("passengers"))
    luggage = models.PositiveSmallIntegerField(_("luggage (LU)"))
    promise = models.ForeignKey(Promise, models.PROTECT, related_name="bookings")
    notes = models.TextField(_("notes for the driver"), blank=True)

    # Starts as the solo pick-up time. Only telling the customer moves it.
    told_pickup = models.DateTimeField(_("pick-up time last told"))
    booked_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["airport_time", "reference"]
        constraints = [
            one_of("booking", "status", BookingStatus),
            one_of("booking", "direction", Direction),
            one_of("booking", "precision", Precision),
            *on_earth("booking"),
            between("booking", "passengers", 1, 999),
            between("booking", "luggage", 0, 9999),
            models.CheckConstraint(name="booking_has_reference", condition=~models.Q(reference="")),
            models.CheckConstraint(
                name="booking_has_flight_or_given_time",
                condition=models.Q(airport_time_given=True) | models.Q(flight__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.reference
