"""What drivers recorded for each booking on a day, and what its customer had been told."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Count, IntegerField, Max
from django.db.models.functions import Coalesce

from bookings.models import Booking
from scheduling.trips.models import EventKind, TripEvent
from tinkerplan.accounts.models import AuditEntry


class Recorded(NamedTuple):
    carrier: int
    picked_up: datetime | None = None
    dropped_off: datetime | None = None
    no_show: datetime | None = None

    @property
    def last(self) -> datetime:
        return max(filter(None, (self.picked_up, self.dropped_off, self.no_show)))


def recorded_on(day: date) -> dict[int, Recorded]:
    """By booking. Of several drives the last that carried it counts, in whatever version."""
    times: defaultdict[tuple[int, int, int], dict[str, datetime]] = defaultdict(dict)
    events = TripEvent.objects.filter(day=day).exclude(kind=EventKind.ON_MY_WAY).order_by("pk")
    for booking, carrier, number, kind, at in events.values_list(
        "booking", "carrier", "number", "kind", "at"
    ):
        times[booking, carrier, number][kind] = at
    found = [(key[0], Recorded(key[1], **kinds)) for key, kinds in times.items()]
    return dict(sorted(found, key=lambda one: (not one[1].no_show, one[1].last)))


def told_at_pickup(plan_id: int, recorded: Mapping[int, Recorded]) -> dict[int, datetime]:
    """For those who were told another time afterwards, the one that they had waited for."""
    entries = AuditEntry.objects.filter(
        action="pick-up told",
        subject_type=Booking._meta.label_lower,
        subject_id__in=Booking.objects.filter(placements__plan=plan_id).values("pk"),
    )
    return {
        booking: datetime.fromisoformat(detail["old"])
        for booking, time, detail in entries.reverse().values_list("subject_id", "time", "detail")
        if (times := recorded.get(booking)) and times.picked_up and time > times.picked_up
    }


def due_during_trip(plan_id: int, recorded: Mapping[int, Recorded]) -> dict[int, datetime]:
    """For those whose airport time was changed before their trip ended, the last such time."""
    changed = Booking.objects.filter(placements__plan=plan_id, revision__gt=1)
    # The history of a split party is with its first part.
    orders = changed.annotate(order=Coalesce("lead", "pk", output_field=IntegerField()))
    entries = AuditEntry.objects.filter(
        subject_type=Booking._meta.label_lower,
        subject_id__in=orders.values("order"),
        detail__changes__has_key="airport_time",
    )
    histories = defaultdict(list)
    for order, time, detail in entries.values_list("subject_id", "time", "detail"):
        histories[order].append((time, detail["changes"]["airport_time"][1]))
    return {
        booking: datetime.fromisoformat(due)
        for booking, order in orders.values_list("pk", "order")
        for time, due in histories[order]
        if booking in recorded and time <= recorded[booking].last
    }


def stamps(days: Collection[date]) -> dict[date, object]:
    """`trips_stamp` for many days."""
    events = TripEvent.with_undone.filter(day__in=days).order_by().values_list("day")
    return {row[0]: row[1:] for row in events.annotate(Count("pk"), Count("undone_at"), Max("pk"))}
