"""A drive that was put together by hand: its times, its cost and what it breaks."""

from collections import Counter
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Self

from pydantic import ValidationError

from scheduling.engine.assignment import Yard
from scheduling.engine.english import english
from scheduling.engine.instance import NO_LIMIT, Instance
from scheduling.engine.plan import Drive, Stop
from scheduling.engine.questions.answers import Customer, HandStop, QuestionError, Trial
from scheduling.engine.questions.catalogue import Chain
from scheduling.engine.questions.hand_timing import stop_times
from scheduling.engine.questions.layout import Layout
from scheduling.engine.questions.orders import stops_of
from scheduling.engine.questions.vehicles import beside, span
from scheduling.engine.trace import TracedDrive, Trip, trace
from scheduling.engine.validator import malformed
from scheduling.engine.violations import Rule, Violation

MAX_STOPS = 100


def try_drive(layout: Layout, carrier: str, vehicle: str, stops: Sequence[HandStop]) -> Trial:
    instance = layout.instance
    drive = _as_given(instance, carrier, vehicle, stops)
    if fault := malformed(instance, drive):
        return Trial((fault,))
    if twice := tuple(name for name, times in Counter(drive.references).items() if times > 1):
        return Trial(
            (Violation(Rule.SERVED_ONCE, english("is in the drive twice"), references=twice),)
        )
    fixed = {n: instance.minutes(drive.stops[n].time) for n, s in enumerate(stops) if s.time}
    return Workbench.without(layout, drive.references).trial(drive, fixed)


def untimed(instance: Instance, chain: Chain, fleet: int) -> Drive:
    carrier, vehicle = instance.fleets.names[fleet]
    stops = tuple(stop for order in chain for stop in stops_of(instance, order))
    return Drive(carrier=carrier, vehicle=vehicle, stops=stops)


class Workbench:
    """For trying drives beside others, which keep their vehicles."""

    def __init__(self, layout: Layout, rest: list[TracedDrive]) -> None:
        self.layout, self.rest = layout, rest
        self.yard = Yard(beside(layout.instance, rest))

    @classmethod
    def without(cls, layout: Layout, references: Collection[str]) -> Self:
        """Beside the rest of the plan, less these bookings."""
        instance = layout.instance
        bookings = (instance.number[reference] for reference in references)
        sources = {layout.drive_of[booking] for booking in bookings if booking in layout.drive_of}
        left = (drive_without(layout.drives[number], references) for number in sources)
        return cls(layout, layout.others(sources) + trace(instance, [d for d in left if d.stops]))

    def put(self, drive: TracedDrive) -> None:
        self.rest.append(drive)
        self.yard.put(*span(drive))

    def take_off(self, drive: TracedDrive) -> None:
        self.rest = [other for other in self.rest if other is not drive]
        self.yard.put(*span(drive), vehicles=-1)

    def trial(self, drive: Drive, fixed: dict[int, float]) -> Trial:
        """The drive must be well formed. Its own times are not read."""
        instance = self.layout.instance
        shape = trace(instance, [_timed(instance, drive, [0] * len(drive.stops))])[0]
        drive = _timed(instance, drive, stop_times(instance, shape, fixed, self.yard))
        traced = trace(instance, [drive])[0]
        return Trial(
            violations=tuple(self.layout.faults([traced], self.rest)),
            drive=drive,
            leaves=instance.moment(traced.leaves, traced.stops[0].bookings[0]),
            returns=instance.moment(traced.returns, traced.stops[-1].bookings[0]),
            km=round(traced.km, 3),
            cost=round(traced.cost, 3),
            customers=customers(instance, drive, traced),
        )


def _as_given(instance: Instance, carrier: str, vehicle: str, stops: Sequence[HandStop]) -> Drive:
    if not isinstance(stops, Sequence) or not all(isinstance(stop, HandStop) for stop in stops):
        raise QuestionError("The stops must be a list of HandStop.")
    if len(stops) > MAX_STOPS:
        raise QuestionError(
            english(
                "The drive has %(count)s stops; the limit is %(most)s.",
                count=f"{len(stops):,}",
                most=MAX_STOPS,
            )
        )
    any_time = datetime.fromtimestamp(instance.origin, UTC)
    given = [
        {"pickup": s.pickup, "dropoff": s.dropoff, "time": any_time if s.time is None else s.time}
        for s in stops
    ]
    try:
        return Drive.model_validate({"carrier": carrier, "vehicle": vehicle, "stops": given})
    except ValidationError as error:
        detail = error.errors()[0]
        where = [str(part) for part in detail["loc"]]
        if where[0] == "stops":
            where = [f"stop {int(where[1]) + 1}", where[2]]
        what = detail["msg"].removeprefix("Value error, ").replace("Input should", "must")
        if detail["type"] == "tuple_type":
            what = "must be a list of references"
        raise QuestionError(f"The drive cannot be read: {', '.join(where)}: {what}.") from None


def _timed(instance: Instance, drive: Drive, times: Sequence[float]) -> Drive:
    stops = []
    for stop, time in zip(drive.stops, times, strict=True):
        booking = min(instance.number[name] for name in stop.pickup or stop.dropoff)
        stops.append(stop.model_copy(update={"time": instance.moment(time, booking)}))
    return drive.model_copy(update={"stops": tuple(stops)})


def drive_without(drive: Drive, references: Collection[str]) -> Drive:
    stops = (
        Stop(
            time=stop.time,
            pickup=tuple(name for name in stop.pickup if name not in references),
            dropoff=tuple(name for name in stop.dropoff if name not in references),
        )
        for stop in drive.stops
    )
    return drive.model_copy(update={"stops": tuple(s for s in stops if s.pickup or s.dropoff)})


def customers(instance: Instance, drive: Drive, traced: TracedDrive) -> tuple[Customer, ...]:
    def limit(minutes: float) -> float | None:
        return None if minutes > NO_LIMIT / 2 else max(0.0, float(minutes))

    def customer(trip: Trip) -> Customer:
        return Customer(
            reference=instance.bookings[trip.booking].reference,
            pickup=drive.stops[trip.pickup].time,
            dropoff=drive.stops[trip.dropoff].time,
            extra=trip.extra,
            allowance=limit(instance.allowance[trip.booking]),
            wait=trip.wait,
            wait_limit=limit(instance.wait_limit(trip.booking, trip.extra)),
        )

    return tuple(map(customer, sorted(traced.trips, key=lambda trip: trip.pickup)))
