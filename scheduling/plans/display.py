"""Stored drives, arranged for pages. The number of queries does not depend on how many."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bookings.models import Airport, Booking, BookingStatus
from scheduling.plans.changes import Changes
from scheduling.plans.models import Drive, Placement, Stop, StopKind
from tinkerplan.wording.sentence_values import seeded


@dataclass(frozen=True)
class Party:
    """A booking as it is now, at its place in a plan that may be older."""

    placement: Placement
    booking: Booking
    cancelled: bool
    changed: bool


@dataclass(frozen=True)
class ShownStop:
    stop: Stop
    parties: list[Party]
    airport: Airport | None
    # The reader may no longer know where this is.
    hidden: bool = False

    @property
    def is_pickup(self) -> bool:
        return self.stop.kind == StopKind.PICKUP

    @property
    def place(self) -> str:
        if self.stop.airport:
            return seeded(self.airport.name) if self.airport else self.stop.airport
        if self.hidden:
            return _("Cancelled")
        booking = min(self.parties, key=lambda party: party.cancelled).booking
        return booking.home_label or f"{self.stop.lat:.4f}, {self.stop.lon:.4f}"


@dataclass(frozen=True)
class ShownDrive:
    drive: Drive
    stops: list[ShownStop]

    @property
    def parties(self) -> list[Party]:
        return [party for stop in self.stops if stop.is_pickup for party in stop.parties]

    @property
    def located(self) -> list[ShownStop]:
        return [stop for stop in self.stops if not stop.hidden]

    @property
    def first(self) -> Stop:
        return self.stops[0].stop

    @property
    def last(self) -> Stop:
        return self.stops[-1].stop

    @property
    def combination(self) -> bool:
        return len(self.parties) > self.last.ride

    @property
    def matched(self) -> bool:
        return self.last.ride > 1

    @property
    def out_of_date(self) -> bool:
        return any(party.cancelled or party.changed for party in self.parties)

    @property
    def route(self) -> list[str]:
        """The places passed, with airports by code and no place twice running."""
        places = [stop.stop.airport or stop.place for stop in self.located]
        return [place for i, place in enumerate(places) if i == 0 or place != places[i - 1]]


def shown_drives(drives: QuerySet[Drive], changes: Iterable[Changes]) -> list[ShownDrive]:
    """The drives in the order given. `changes` are those since each of their plans was made."""
    found = list(drives.select_related("carrier", "vehicle_type"))
    # By id, so that a version published meanwhile cannot leave a drive without its stops.
    ids = [drive.pk for drive in found]
    changed = {booking.pk for since in changes for booking in since.changed}

    parties = defaultdict(list)
    for placement in (
        Placement.objects.filter(pickup__drive__in=ids)
        .select_related("booking__flight")
        .order_by("booking__reference")
    ):
        booking = placement.booking
        cancelled = booking.status == BookingStatus.CANCELLED
        party = Party(placement, booking, cancelled, not cancelled and booking.pk in changed)
        parties[placement.pickup_id].append(party)
        parties[placement.dropoff_id].append(party)

    airports = {airport.code: airport for airport in Airport.objects.all()}
    stops = defaultdict(list)
    for stop in Stop.objects.filter(drive__in=ids):
        stops[stop.drive_id].append(ShownStop(stop, parties[stop.pk], airports.get(stop.airport)))
    return [ShownDrive(drive, stops[drive.pk]) for drive in found]
