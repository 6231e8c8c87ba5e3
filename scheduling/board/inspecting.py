"""What the side panel says about the selected drive or booking."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from bookings.models import Booking
from scheduling.board.contents import imprecise
from scheduling.board.trips import about_trip
from scheduling.engine.difference import difference
from scheduling.engine.numbering import numbered
from scheduling.engine.overrides.advice import Advice, Miss, Suggestion, advice, fleet_choices
from scheduling.engine.plan import Stop
from scheduling.engine.questions.answers import Customer
from scheduling.engine.questions.gains import Gain, gains
from scheduling.engine.repair.situation import decliners
from scheduling.plans.answers import answers_for, declined_bookings
from scheduling.plans.changes import no_longer_as_planned
from scheduling.plans.models import Plan
from scheduling.plans.opening import Opened


@dataclass(frozen=True)
class ShownStop:
    position: int
    stop: Stop
    bookings: list[Booking]
    airport: str
    idle: float
    # The drive's stop order with this one a place earlier or later, where that is a ride too.
    earlier: list[int] | None
    later: list[int] | None


@dataclass(frozen=True)
class ShownRide:
    stops: list[ShownStop]
    customers: list[tuple[Booking, Customer]]
    saved: Gain
    pinned: bool
    earlier: list[int] | None
    later: list[int] | None

    @property
    def references(self) -> list[str]:
        return [customer.reference for _, customer in self.customers]

    @property
    def pickup(self) -> datetime:
        return self.stops[0].stop.time


def bookings_named(references: list[str]) -> dict[str, Booking]:
    rows = Booking.objects.select_related("flight", "airport", "promise")
    return rows.in_bulk(references, field_name="reference")


def about_drive(plan: Plan, version: Opened, position: int) -> dict[str, Any]:
    layout, number = version.layout, version.numbers[position]
    drive, traced, saved = layout.drives[position], layout.traced[position], gains(layout, position)
    bookings = bookings_named(drive.references)
    pinned = {name for ride in version.problem.pinned_rides for name in ride}
    said_no = decliners(declined_bookings(plan.day), bookings)
    # Positions of stops, in blocks that can change places.
    rides = [
        [n for n, s in enumerate(traced.stops) if s.ride == r] for r in range(len(saved.rides))
    ]
    singles = [[n] for n in range(len(drive.stops))]

    def shown(n: int) -> ShownStop:
        stop, at = drive.stops[n], traced.stops[n]
        first = layout.instance.bookings[at.bookings[0]]
        before, after = (
            0 <= other < len(singles) and traced.stops[other].pickup == at.pickup
            for other in (n - 1, n + 1)
        )
        return ShownStop(
            n,
            stop,
            [bookings[reference] for reference in stop.pickup or stop.dropoff],
            first.airport if at.pickup == (first.direction == "back") else "",
            at.idle,
            _swapped(singles, n - 1) if before else None,
            _swapped(singles, n) if after else None,
        )

    row = plan.drives.select_related("carrier", "vehicle_type").get(number=number)
    return {
        "drive": row,
        "trip": about_trip(row, {b.pk: b.name or b.reference for b in bookings.values()}),
        "references": drive.references,
        "cost": row.cost if plan.erased_at else traced.cost,
        "matching": saved.matching,
        "answer": answers_for(plan).get(number),
        "fleets": sorted(fleet_choices(layout, position), key=lambda f: f.carrier in said_no),
        "decliners": said_no,
        "outdated": no_longer_as_planned(plan, drive.references),
        "rides": [
            ShownRide(
                [shown(n) for n in rides[r]],
                [(bookings[customer.reference], customer) for customer in ride.customers],
                ride.combination,
                ride.customers[0].reference in pinned,
                _swapped(rides, r - 1),
                _swapped(rides, r),
            )
            for r, ride in enumerate(saved.rides)
        ],
    }


def _swapped(blocks: list[list[int]], first: int) -> list[int] | None:
    """With this block and the next changing places."""
    if not 0 <= first < len(blocks) - 1:
        return None
    order = [*blocks[:first], blocks[first + 1], blocks[first], *blocks[first + 2 :]]
    return list(np.concatenate(order).tolist())


def about_booking(version: Opened, reference: str) -> dict[str, Any]:
    layout = version.layout
    number = layout.booking(reference)
    pairs = (pair for pair in version.problem.keep_apart if reference in pair)
    others = [name for pair in pairs for name in pair if name != reference]
    bookings = bookings_named([reference, *others])
    reasons = (left.reason for left in version.solution.unplanned if left.reference == reference)
    return {
        "booking": bookings[reference],
        "imprecise": imprecise(bookings[reference]),
        "shares": len(layout.ride_of.get(number, ())) > 2,
        "unplanned": next(reasons, ""),
        "apart": [bookings[name] for name in others],
    }


def about_places(version: Opened, reference: str) -> dict[str, Any]:
    found: Advice = advice(version.layout, reference)
    named = [reference, *(miss.reference for miss in found.misses)]
    bookings = bookings_named([*named, *(s.command.onto for s in found.places if s.command.onto)])

    def place(suggestion: Suggestion) -> dict[str, Any]:
        command, outcome, layout = suggestion.command, suggestion.outcome, version.layout
        # Only the drives that it rewrites, as a day may have a thousand others.
        kept = set(map(id, outcome.kept))
        before = {n: drive for n, drive in version.drives.items() if id(drive) not in kept}
        after = numbered(
            [one.drive for one in outcome.written], before, max(version.numbers, default=0) + 1
        )
        host = layout.drive_of.get(layout.booking(command.onto)) if command.onto else None
        return {
            "command": command.model_dump_json(exclude_none=True),
            "joins": bookings[command.onto]
            if command.action == "combine" and command.onto
            else None,
            "drive": None if host is None else version.numbers[host],
            "carrier": next(d.carrier for d in after.values() if reference in d.references),
            "cost": outcome.cost_change,
            "km": outcome.km_change,
            "moves": sum(bool(c.minutes_later) for c in difference(before, after).customers),
        }

    def who(miss: Miss) -> str:
        names = (
            miss.obstacle.violation.references if miss.obstacle and miss.obstacle.violation else ()
        )
        return ", ".join((name in bookings and bookings[name].name) or name for name in names)

    return {
        "why_alone": found.why_alone,
        "places": list(map(place, found.places)),
        "misses": [
            (
                bookings[miss.reference],
                miss.suggestion and place(miss.suggestion),
                miss.obstacle,
                who(miss),
            )
            for miss in found.misses
        ],
    }
