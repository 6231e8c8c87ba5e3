from collections.abc import Iterable
from itertools import pairwise

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bookings.models import Booking
from carriers.models import Carrier, VehicleType
from scheduling.plans.models.policy import Method
from tinkerplan.constraints import on_earth, one_of
from tinkerplan.geo.osrm import Pair


class PlanStatus(models.TextChoices):
    DRAFT = "draft", _("Draft")
    PUBLISHED = "published", _("Published")
    SUPERSEDED = "superseded", _("Superseded")


# The versions that hold bookings and vehicles.
LIVE = (PlanStatus.DRAFT, PlanStatus.PUBLISHED)


class Ending(models.TextChoices):
    """How a search ended. Only the method joint has one."""

    PROVEN = "proven"
    EXHAUSTED = "exhausted"
    TIME_LIMIT = "time limit"
    STOPPED = "stopped"


class Action(models.TextChoices):
    """What made a version."""

    RUN = "run"
    # By a run that ended after the day was edited. It never was the draft.
    ASIDE = "aside"
    OVERRIDE = "override"
    TAKE_IN = "take in"
    REPAIR = "repair"
    UNDO = "undo"
    REDO = "redo"
    RESTORE = "restore"


class StopKind(models.TextChoices):
    PICKUP = "pickup", pgettext_lazy("kind of stop", "Pick-up")
    DROPOFF = "dropoff", pgettext_lazy("kind of stop", "Drop-off")


class Plan(models.Model):
    """One version of a day's plan. Only erasing personal details changes its drives.

    A day has at most one published version, and at most one draft, which is the newer.
    """

    day = models.DateField()
    version = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=PlanStatus, default=PlanStatus.DRAFT)
    method = models.CharField(max_length=10)
    # Why this is less than the method would give: the solver crashed or ran out of time.
    warning = models.TextField(blank=True)
    ended = models.CharField(max_length=10, choices=Ending, blank=True)
    # How many slices were solved, if the day was too large for one search.
    slices = models.PositiveIntegerField(null=True, blank=True)

    # The problem file it was made from, so it stays readable when a rate or a booking changes.
    # Of its legs only those that are driven are here: `stored_roads.whole_problem` has them all.
    problem = models.JSONField()
    # The plan file. Its drives, stops and placements are rows as well, for the pages.
    solution = models.JSONField()
    # A digest of all that the run was given, to see that running again would change nothing.
    fingerprint = models.CharField(max_length=64, blank=True)

    action = models.CharField(max_length=10, choices=Action, default=Action.RUN)
    # The last step that led to these drives, which an undo would take back. No personal details.
    step = models.JSONField(default=dict, blank=True)
    reason = models.TextField(blank=True)
    # What had to be done to pins that no longer held.
    notes = models.JSONField(default=list, blank=True)
    # Versions of the same day: the one that this repeats, and where an undo and a redo lead.
    copy_of = models.PositiveIntegerField(null=True, blank=True)
    undo_to = models.PositiveIntegerField(null=True, blank=True)
    redo_to = models.PositiveIntegerField(null=True, blank=True)
    # The run's version that this was edited from, while bookings and settings are the same.
    origin = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")

    km = models.FloatField()
    cost = models.FloatField()
    solo_km = models.FloatField()
    lower_bound = models.FloatField(null=True, blank=True)
    # The saving, split twice. Each split adds up to solo_km - km.
    combination_saved_km = models.FloatField()
    matching_saved_km = models.FloatField()
    carrier_choice_saved_km = models.FloatField()
    customer_saved_km = models.FloatField()
    empty_saved_km = models.FloatField()
    # Of the two-stage plan for the same bookings, without pins. The run adds them afterwards.
    two_stage_km = models.FloatField(null=True, blank=True)
    two_stage_cost = models.FloatField(null=True, blank=True)
    two_stage_unplanned = models.PositiveIntegerField(null=True, blank=True)

    created_at = models.DateTimeField(default=timezone.now)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    published_at = models.DateTimeField(null=True, blank=True)
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )

    # When a customer's home was last taken out of it. What was read before that is outdated.
    rewritten_at = models.DateTimeField(null=True, blank=True)
    # When its day passed the retention period. It is then too rough to plan from.
    erased_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["day", "version"]
        indexes = [
            models.Index(fields=["day"], condition=models.Q(erased_at=None), name="plan_not_erased")
        ]
        constraints = [
            one_of("plan", "status", PlanStatus),
            one_of("plan", "action", Action),
            models.UniqueConstraint(fields=["day", "version"], name="plan_version_once"),
            models.UniqueConstraint(
                fields=["day", "status"],
                condition=~models.Q(status=PlanStatus.SUPERSEDED),
                name="plan_one_draft_and_one_published",
            ),
            models.CheckConstraint(
                name="plan_published_has_time",
                condition=~models.Q(status=PlanStatus.PUBLISHED, published_at__isnull=True),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.day} version {self.version}"

    @property
    def method_label(self) -> str:
        return str(dict(Method.choices).get(self.method, self.method)).lower()

    @property
    def previous(self) -> int | None:
        """The version that was current when this one was made."""
        return self.redo_to if self.action == Action.UNDO else self.undo_to

    @property
    def saved_km(self) -> float:
        return self.solo_km - self.km

    @property
    def saved_percent(self) -> float:
        return 100 * self.saved_km / self.solo_km if self.solo_km else 0.0


class Drive(models.Model):
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="drives")
    # It stays with the drive from version to version, and is given only once on a day.
    number = models.PositiveIntegerField()
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="drives")
    vehicle_type = models.ForeignKey(VehicleType, models.PROTECT, related_name="drives")
    depot_lat = models.FloatField()
    depot_lon = models.FloatField()
    leaves_depot = models.DateTimeField()
    back_at_depot = models.DateTimeField()
    km = models.FloatField()
    customer_km = models.FloatField()
    cost = models.FloatField()
    # What the carrier gets: see `pay`. It is set when the version is published.
    pay = models.DecimalField(max_digits=12, decimal_places=2, null=True, blank=True)

    # For planners only.
    pinned = models.BooleanField(default=False)
    # The rules that it breaks, in words, and the planner's reason for that.
    flags = models.JSONField(default=list, blank=True)
    reason = models.TextField(blank=True)
    # On top of the fleet's count, so it takes no vehicle from another drive.
    extra_vehicle = models.BooleanField(default=False)

    class Meta:
        ordering = ["plan_id", "number"]
        indexes = [models.Index(fields=["back_at_depot"], name="drive_by_end")]
        constraints = [
            models.UniqueConstraint(fields=["plan", "number"], name="drive_number_once"),
            models.CheckConstraint(
                name="drive_ends_after_start",
                condition=models.Q(back_at_depot__gte=models.F("leaves_depot")),
            ),
        ]

    def __str__(self) -> str:
        return f"Drive {self.number}"

    @property
    def empty_km(self) -> float:
        return self.km - self.customer_km

    def legs(self, stops: Iterable["Stop"]) -> list[Pair]:
        """From the depot past its stops, and back."""
        depot = self.depot_lat, self.depot_lon
        return list(pairwise([depot, *((stop.lat, stop.lon) for stop in stops), depot]))


class Stop(models.Model):
    drive = models.ForeignKey(Drive, models.CASCADE, related_name="stops")
    # Both count from 1 within the drive.
    number = models.PositiveSmallIntegerField()
    ride = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=7, choices=StopKind)
    time = models.DateTimeField()
    leaves = models.DateTimeField()
    lat = models.FloatField()
    lon = models.FloatField()
    # The airport's code, or empty at a customer's address.
    airport = models.CharField(max_length=3, blank=True)
    # The leg that leads here.
    leg_km = models.FloatField()
    idle_minutes = models.FloatField()

    class Meta:
        ordering = ["drive_id", "number"]
        constraints = [
            one_of("stop", "kind", StopKind),
            *on_earth("stop"),
            models.UniqueConstraint(fields=["drive", "number"], name="stop_number_once"),
        ]

    def __str__(self) -> str:
        return f"Stop {self.number}"


class Placement(models.Model):
    """Where a plan puts a booking: between two stops, or nowhere, with the reason."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="placements")
    booking = models.ForeignKey(Booking, models.PROTECT, related_name="placements")
    # As it was when planned: a booking that has moved since is no longer held by this plan.
    airport_time = models.DateTimeField()
    pickup = models.ForeignKey(Stop, models.CASCADE, null=True, blank=True, related_name="pickups")
    dropoff = models.ForeignKey(
        Stop, models.CASCADE, null=True, blank=True, related_name="dropoffs"
    )
    shared = models.BooleanField(default=False)
    extra_minutes = models.FloatField(default=0)
    wait_minutes = models.FloatField(default=0)
    unplanned_reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plan", "booking"], name="placement_once"),
            models.CheckConstraint(
                name="placement_has_stops_or_reason",
                condition=models.Q(pickup__isnull=False, dropoff__isnull=False, unplanned_reason="")
                | models.Q(pickup__isnull=True, dropoff__isnull=True)
                & ~models.Q(unplanned_reason=""),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.booking} in {self.plan}"
