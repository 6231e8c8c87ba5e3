"""The legs that drivers' taps have timed: from one stop of a ride to the next."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from django.utils.translation import gettext as _

from bookings.models import BookingStatus
from scheduling.insight.calibration.trips import FASTEST_KMH, SHORTEST_KM, Source, Trip, UnfitError
from scheduling.insight.period import Period
from scheduling.plans.models import Placement, PlanStatus
from scheduling.trips.models import DRIVE, DriveKey, EventKind, TripEvent
from tinkerplan.geo.distance import crow_km
from tinkerplan.wording.formats import figure

MOST_TAPS = 200_000
ENDS = {"pickup": EventKind.PICKED_UP, "dropoff": EventKind.DROPPED_OFF}

# By kind and booking: the time, and the dispatcher if it was no tap.
Events = dict[tuple[str, int], tuple[datetime, int | None]]


@dataclass
class _Stop:
    ride: int
    lat: float
    lon: float
    idle_minutes: float
    passengers: int = 0
    luggage: int = 0
    taps: list[datetime] = field(default_factory=list)
    absent: bool = False
    erased: bool = False
    typed: bool = False
    in_burst: bool = False

    @property
    def at(self) -> datetime | None:
        """The first tap. Like the plan's time of a stop, it counts as the start of handling."""
        return min(self.taps, default=None)


def recorded_trips(period: Period) -> Source:
    rows = TripEvent.objects.filter(day__range=period, booking__isnull=False)
    if rows.count() > MOST_TAPS:
        message = _("This period has more than %s recorded times. Choose a shorter one.")
        raise UnfitError(message % figure(MOST_TAPS))
    events: defaultdict[DriveKey, Events] = defaultdict(dict)
    for *drive, kind, booking, at, by in rows.values_list(
        *DRIVE, "kind", "booking", "at", "recorded_by"
    ):
        events[DriveKey(*drive)][kind, booking] = at, by
    source = Source()
    for drive, numbered in sorted(_stops(period, events).items()):
        name = _("drive %(number)d of %(day)s") % drive._asdict()
        stops = [numbered[number] for number in sorted(numbered)]
        for leg in _legs(stops, [at for at, _by in events[drive].values()]):
            if isinstance(leg, Trip):
                source.add(name, leg)
            else:
                source.refused[leg].append(name)
    return source


def _stops(period: Period, events: dict[DriveKey, Events]) -> dict[DriveKey, dict[int, _Stop]]:
    """Of the published drives that have any recorded time."""
    stops: defaultdict[DriveKey, dict[int, _Stop]] = defaultdict(dict)
    placements = Placement.objects.filter(
        plan__day__range=period, plan__status=PlanStatus.PUBLISHED, pickup__isnull=False
    )
    for end, kind in ENDS.items():
        rows = placements.values_list(
            *("pickup__drive__carrier", "plan__day", "pickup__drive__number"),
            *("booking", "booking__status", "booking__passengers", "booking__luggage"),
            "booking__erased_at",
            *(f"{end}__{name}" for name in ("number", "ride", "lat", "lon", "idle_minutes")),
        )
        for row in rows.iterator():
            drive = DriveKey(*row[:3])
            if drive not in events:
                continue
            booking, status, passengers, luggage, erased, number, *place = row[3:]
            stop = stops[drive].setdefault(number, _Stop(*place))
            stop.passengers += passengers
            stop.luggage += luggage
            stop.erased |= erased is not None
            stop.absent |= status == BookingStatus.CANCELLED
            stop.absent |= (EventKind.NO_SHOW, booking) in events[drive]
            if event := events[drive].get((kind, booking)):
                stop.taps.append(event[0])
                stop.typed |= event[1] is not None
    return stops


def _legs(stops: list[_Stop], times: list[datetime]) -> Iterator[Trip | str]:
    """Each leg with passengers aboard, or why it does not count."""
    tapped = [(stop, stop.at) for stop in stops if stop.at]
    for (origin, start), (to, end) in pairwise(tapped):
        km, hours = crow_km(origin, to), (end - start).total_seconds() / 3600
        # One of the two was tapped afterwards, which spoils the leg on its other side too.
        if hours < 0 or SHORTEST_KM <= km > FASTEST_KMH * hours:
            origin.in_burst = to.in_burst = True
    for origin, to in pairwise(stops):
        if origin.ride != to.ride:
            continue
        if origin.absent or to.absent:
            yield _("A no-show or a cancelled booking at one end")
        elif origin.erased or to.erased:
            yield _("The booking's details were erased")
        elif not (origin.at and to.at):
            yield _("A tap is missing")
        elif origin.typed or to.typed:
            yield _("A time was entered by the dispatcher")
        elif origin.in_burst or to.in_burst:
            yield _("Tapped afterwards, in a burst or out of order")
        elif to.idle_minutes >= 1:
            yield _("The taxi was planned to wait")
        elif any(origin.at < at < to.at for at in times if at not in origin.taps):
            yield _("Another stop was made in between")
        else:
            minutes = (to.at - origin.at).total_seconds() / 60
            party = {"passengers": origin.passengers, "luggage": origin.luggage}
            yield Trip(origin.lat, origin.lon, to.lat, to.lon, minutes, **party)
