"""What the timeline, the map and the list are drawn from. All of it is plain text, never HTML.

Times are minutes since the day began, so that they also line up when the clocks change.
"""

from collections.abc import Mapping
from datetime import date, timedelta
from itertools import pairwise
from math import ceil, floor
from typing import Any

from django.utils import timezone

from bookings.models.booking import home_label
from carriers.models import Carrier
from scheduling.board.contents import Contents, DriveRow, drive_rows, imprecise
from scheduling.engine.instance import Instance
from scheduling.engine.trace import TracedStop
from scheduling.plans.answers import AnswerState
from scheduling.plans.models import Plan
from scheduling.plans.opening import Opened, opened
from tinkerplan.broker.clock import broker_zone, moment
from tinkerplan.broker.templatetags.shown import clock
from tinkerplan.geo.shapes import stored_shapes

# No clock is put forward or back within such a stretch.
STRETCH_MINUTES = 30


class _Clock:
    """Takes the engine's minutes."""

    def __init__(self, day: date, instance: Instance) -> None:
        self.day, self.start = day, moment(day, broker_zone())
        self._midnight = instance.minutes(self.start)
        self._texts: dict[int, tuple[str, int, str]] = {}

    def minutes(self, time: float) -> float:
        return round(time - self._midnight, 2)

    def text(self, time: float) -> str:
        """As the filter `clock` writes it, which is too slow to ask for every stop."""
        stretch, minutes = divmod(round(60 * (time - self._midnight)) // 60, STRETCH_MINUTES)
        if stretch not in self._texts:
            first = self.start + timedelta(minutes=stretch * STRETCH_MINUTES)
            before, _, after = clock(first, self.day).partition(":")
            self._texts[stretch] = before, int(after[:2]), after[2:]
        before, start, after = self._texts[stretch]
        return f"{before}:{start + minutes:02}{after}"

    def hours(self, first: float, last: float) -> list[tuple[int, str]]:
        hours = range(floor(first / 60), ceil(last / 60) + 1)
        times = (timezone.localtime(self.start + timedelta(hours=hour)) for hour in hours)
        return [(60 * hour, f"{time:%H:%M}") for hour, time in zip(hours, times, strict=True)]


def drawing(found: Contents) -> dict[str, object]:
    time = _Clock(found.plan.day, found.version.layout.instance)
    drives = _drives(found.version, dict(enumerate(found.drives)), time)
    active = Carrier.objects.filter(active=True).exclude(fleets=None).values_list("name", flat=True)
    return {
        "hours": time.hours(
            min((drive["leaves"] for drive in drives), default=0),
            max((drive["back"] for drive in drives), default=24 * 60),
        ),
        "carriers": sorted({*active, *(drive["carrier"] for drive in drives)}, key=str.casefold),
        "declined": [
            n for n, answer in found.answers.items() if answer.state == AnswerState.DECLINED
        ],
        "pinnedRides": found.version.problem.pinned_rides,
        "drives": drives,
        "bookings": _bookings(found, time),
    }


def patch(base: Plan, plan: Plan) -> dict[str, object] | None:
    """The drives that differ, to show an edit at once. `None` if the bookings differ too."""
    old, new = opened(base), opened(plan)
    if old.problem.bookings != new.problem.bookings:
        return None
    before, were_pinned = old.drives, {old.numbers[position] for position in old.layout.pinned}
    changed = {
        number: position
        for position, (number, drive) in enumerate(new.drives.items())
        if position in new.layout.pinned or number in were_pinned or drive is not before.get(number)
    }
    rows = drive_rows(plan.drives.filter(number__in=changed))
    time = _Clock(plan.day, new.layout.instance)
    return {
        "version": plan.version,
        "current": plan.version,
        "pinnedRides": new.problem.pinned_rides,
        "drives": _drives(new, {changed[row.number]: row for row in rows}, time),
        "gone": sorted(before.keys() - new.numbers),
    }


def _drives(version: Opened, rows: Mapping[int, DriveRow], time: _Clock) -> list[dict[str, Any]]:
    """`rows` are by position in the layout."""
    instance, traced = version.layout.instance, version.layout.traced
    drives: list[dict[str, Any]] = [
        {
            "number": row.number,
            "carrier": row.carrier_name,
            "vehicle": row.vehicle,
            "depot": instance.roads.places[instance.fleets.depot[traced[n].fleet]],
            "leaves": time.minutes(traced[n].leaves),
            "back": time.minutes(traced[n].returns),
            "pinned": row.pinned,
            "flagged": bool(row.flags),
            "stops": [_stop(instance, stop, time) for stop in traced[n].stops],
        }
        for n, row in rows.items()
    ]
    routes = [[d["depot"], *(stop["at"] for stop in d["stops"]), d["depot"]] for d in drives]
    shapes = stored_shapes(leg for route in routes for leg in pairwise(route))
    for drive, route in zip(drives, routes, strict=True):
        drive["shapes"] = [shapes.get(leg) for leg in pairwise(route)] if shapes else []
    return drives


def _stop(instance: Instance, stop: TracedStop, time: _Clock) -> dict[str, object]:
    bookings = [instance.bookings[number] for number in stop.bookings]
    return {
        "at": instance.roads.places[stop.place],
        "ride": stop.ride + 1,
        "pickup": stop.pickup,
        "time": time.minutes(stop.time),
        "leaves": time.minutes(stop.leaves),
        "idle": round(stop.idle, 1),
        "clock": time.text(stop.time),
        "airport": bookings[0].airport if stop.pickup == (bookings[0].direction == "back") else "",
        "references": [booking.reference for booking in bookings],
    }


def _bookings(found: Contents, time: _Clock) -> list[dict[str, object]]:
    instance = found.version.layout.instance
    since = dict.fromkeys((booking.pk for booking in found.changes.changed), "changed")
    since |= dict.fromkeys((booking.pk for booking in found.changes.cancelled), "cancelled")
    together = zip(found.bookings, instance.bookings, instance.airport_time.tolist(), strict=True)
    return [
        {
            "reference": row.reference,
            "name": row.name or row.reference,
            "direction": planned.direction,
            "place": home_label(row.city, row.postcode, row.erased_at),
            "at": (planned.lat, planned.lon),
            "airport": planned.airport,
            "due": time.minutes(due),
            "dueClock": time.text(due),
            "imprecise": imprecise(row),
            "since": since.get(row.pk, ""),
            "more": f"{row.address} {row.postcode} {row.phone} {row.flight or row.untimed_flight}",
        }
        for row, planned, due in together
    ]
