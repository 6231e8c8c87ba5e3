from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bookings.luggage import Bags
from bookings.models.airport import Airport, Direction, Flight
from bookings.models.promise import Promise
from tinkerplan.constraints import between, on_earth, one_of
from tinkerplan.geo.locate import town_of
from tinkerplan.geo.models import Precision


class BookingStatus(models.TextChoices):
    ACTIVE = "active", _("Active")
    CANCELLED = "cancelled", _("Cancelled")


class Language(models.TextChoices):
    DUTCH = "nl", _("Dutch")
    ENGLISH = "en", _("English")


def home_label(city: str, postcode: str, erased_at: datetime | None) -> str:
    """The home's end of a route. Empty where there are only coordinates."""
    if erased_at:
        return str(_("Address erased"))
    return city or town_of(postcode) or postcode


class Booking(models.Model):
    """What one vehicle carries. A party that is too big for that is several linked bookings."""

    # Longer than an order's, to leave room for the number of a part.
    reference = models.CharField(_("reference"), max_length=70, unique=True)
    status = models.CharField(max_length=10, choices=BookingStatus, default=BookingStatus.ACTIVE)
    direction = models.CharField(_("direction"), max_length=4, choices=Direction)
    airport = models.ForeignKey(Airport, models.PROTECT, related_name="bookings")
    flight = models.ForeignKey(
        Flight, models.PROTECT, null=True, blank=True, related_name="bookings"
    )
    # The flight's number, where its time is not known.
    untimed_flight = models.CharField(max_length=12, blank=True)
    # On the booking, because one flight carries both connecting and local passengers.
    intercontinental = models.BooleanField(_("intercontinental"), default=False)
    airport_time = models.DateTimeField(_("airport time"), db_index=True)
    airport_time_given = models.BooleanField(default=False)
    # The flight's delay that the airport time follows. For To, staff decide that.
    delay = models.DurationField(default=timedelta)
    # The airport time as booked, while a report has moved it.
    moved_from = models.DateTimeField(null=True, blank=True)
    # The delay that a time given outright allowed for already.
    booked_delay = models.DurationField(default=timedelta)
    # Cancelled only for as long as its flight is.
    cancelled_with_flight = models.BooleanField(default=False)

    name = models.CharField(_("name"), max_length=200, blank=True)
    phone = models.CharField(_("phone"), max_length=32, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    language = models.CharField(
        _("language"), max_length=2, choices=Language, default=Language.DUTCH
    )
    address = models.CharField(_("address"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=12, blank=True)
    city = models.CharField(_("town"), max_length=100, blank=True)
    lat = models.FloatField(_("latitude"))
    lon = models.FloatField(_("longitude"))
    precision = models.CharField(max_length=10, choices=Precision)
    # Where it was before a planner moved the pin. An order that repeats these leaves the pin be.
    unpinned_lat = models.FloatField(null=True, blank=True)
    unpinned_lon = models.FloatField(null=True, blank=True)
    # Why a planner should check the place, such as a postcode that contradicts its town.
    place_doubt = models.CharField(max_length=300, blank=True)

    passengers = models.PositiveSmallIntegerField(_("passengers"))
    luggage = models.PositiveSmallIntegerField(_("luggage (LU)"))
    # All zero where only the LU are known.
    bags_large = models.PositiveSmallIntegerField(default=0)
    bags_medium = models.PositiveSmallIntegerField(default=0)
    bags_small = models.PositiveSmallIntegerField(default=0)
    bags_special = models.PositiveSmallIntegerField(default=0)
    discount = models.DecimalField(_("discount"), max_digits=8, decimal_places=2, default=0)
    promise = models.ForeignKey(Promise, models.PROTECT, related_name="bookings")
    notes = models.TextField(_("notes for the driver"), blank=True)

    # A split party: the first part leads. A part past `parts` is no longer needed, and cancelled.
    lead = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="other_parts"
    )
    part = models.PositiveSmallIntegerField(default=1)
    parts = models.PositiveSmallIntegerField(default=1)
    # On the first part of a return that was booked with its outward trip.
    outward = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="returns"
    )

    # Starts as the solo pick-up time. Only telling the customer moves it.
    told_pickup = models.DateTimeField(_("pick-up time last told"))
    booked_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(default=timezone.now, db_index=True)
    # Of the whole party. It rises with each change, so that a stale edit can be refused.
    revision = models.PositiveIntegerField(default=1)
    # Of the whole party. The customer's link names this number, so raising it ends the link.
    link_number = models.PositiveIntegerField(default=0, db_default=0, editable=False)
    # From then on it names nobody, its place is rough, and it cannot be changed.
    erased_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["airport_time", "reference"]
        indexes = [
            # Statements look for the few that are no longer as they were booked.
            models.Index(
                fields=["id"],
                condition=models.Q(revision__gt=1) | models.Q(status=BookingStatus.CANCELLED),
                name="booking_revised",
            )
        ]
        constraints = [
            one_of("booking", "status", BookingStatus),
            one_of("booking", "direction", Direction),
            one_of("booking", "precision", Precision),
            one_of("booking", "language", Language),
            *on_earth("booking"),
            between("booking", "passengers", 1, 999),
            between("booking", "luggage", 0, 9999),
            between("booking", "discount", 0, 100_000),
            models.UniqueConstraint(fields=["lead", "part"], name="booking_part_once"),
            models.CheckConstraint(
                name="booking_first_part_leads",
                condition=models.Q(lead__isnull=True, part=1)
                | models.Q(lead__isnull=False, part__gt=1),
            ),
            models.CheckConstraint(name="booking_has_reference", condition=~models.Q(reference="")),
            models.CheckConstraint(
                name="booking_has_flight_or_given_time",
                condition=models.Q(airport_time_given=True) | models.Q(flight__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def booked_time(self) -> datetime:
        return self.moved_from or self.airport_time

    @property
    def booked_status(self) -> str:
        return BookingStatus.ACTIVE.value if self.cancelled_with_flight else self.status

    @property
    def town(self) -> str:
        return self.city or town_of(self.postcode)

    @property
    def home_label(self) -> str:
        return home_label(self.city, self.postcode, self.erased_at)

    @property
    def flight_number(self) -> str:
        return self.flight.number if self.flight else self.untimed_flight

    @property
    def bags(self) -> Bags:
        return Bags(self.bags_large, self.bags_medium, self.bags_small, self.bags_special)

    @bags.setter
    def bags(self, bags: Bags) -> None:
        self.bags_large, self.bags_medium, self.bags_small, self.bags_special = bags
