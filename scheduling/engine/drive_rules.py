"""The rules that one drive must keep, checked on its trace."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from scheduling.engine.english import english
from scheduling.engine.instance import Instance
from scheduling.engine.trace import TracedDrive
from scheduling.engine.violations import Rule, Violation

# Times are written to the second, so a difference of two can be off by one.
ROUNDING = 1.01 / 60
TOO_MANY = english("%(count)s passengers; a %(vehicle)s takes %(room)s")
TOO_MUCH = english("%(count)s LU; a %(vehicle)s takes %(room)s")


def broken_rules(instance: Instance, drive: TracedDrive) -> Iterator[Violation]:
    def fault(rule: Rule, message: str, who: Iterable[int], excess: float | None) -> Violation:
        references = tuple(instance.bookings[booking].reference for booking in who)
        return Violation(rule, message, references=references, excess=excess)

    for check in (_stops, _loads, _promises, _rides, _length, _hours):
        for found in check(instance, drive):
            yield fault(*found)


Found = Iterator[tuple[Rule, str, list[int], float | None]]


def _stops(instance: Instance, drive: TracedDrive) -> Found:
    for before, stop in pairwise(drive.stops):
        who, idle = stop.bookings, stop.idle
        if idle < -ROUNDING:
            yield (
                Rule.TRAVEL_TIME,
                english("the taxi gets there %(minutes)s minutes too late", minutes=f"{-idle:.1f}"),
                who,
                -idle,
            )
        elif before.aboard and idle > ROUNDING:
            message = english(
                "the taxi idles %(minutes)s minutes with passengers aboard", minutes=f"{idle:.1f}"
            )
            yield Rule.IDLE_WITH_PASSENGERS, message, who, idle
        elif idle > (most := instance.max_driver_wait) + ROUNDING:
            message = english(
                "the driver waits %(minutes)s minutes; %(most)s are allowed",
                minutes=f"{idle:.1f}",
                most=f"{most:g}",
            )
            yield Rule.DRIVER_WAIT, message, who, idle - most
        if stop.pickup and before.aboard and not before.pickup:
            yield Rule.STOP_ORDER, english("a pick-up after a drop-off in one ride"), who, None


def _loads(instance: Instance, drive: TracedDrive) -> Found:
    fleets = instance.fleets
    vehicle = fleets.names[drive.fleet][1]
    for stop, after in pairwise(drive.stops):
        if not stop.pickup or after.pickup:
            continue
        for rule, too_many, load, room in (
            (Rule.SEATS, TOO_MANY, instance.passengers, fleets.seats[drive.fleet]),
            (Rule.LUGGAGE, TOO_MUCH, instance.luggage, fleets.luggage[drive.fleet]),
        ):
            if (total := sum(map(load.item, stop.aboard))) > room:
                message = too_many % {"count": total, "vehicle": vehicle, "room": room}
                yield rule, message, stop.aboard, float(total - room)


def _promises(instance: Instance, drive: TracedDrive) -> Found:
    for trip in drive.trips:
        who, extra, wait = [trip.booking], trip.extra, trip.wait
        if extra > (most := float(instance.allowance[trip.booking])) + ROUNDING:
            message = english(
                "%(minutes)s extra minutes; at most %(most)s were promised",
                minutes=f"{extra:.1f}",
                most=f"{most:.1f}",
            )
            yield Rule.EXTRA, message, who, extra - most
        if wait < -ROUNDING:
            what = english("reaches the airport %(minutes)s minutes late")
            if not instance.to[trip.booking]:
                what = english("is picked up %(minutes)s minutes before being ready")
            yield Rule.AIRPORT_TIME, what % {"minutes": f"{-wait:.1f}"}, who, -wait
        elif wait <= ROUNDING:
            continue
        elif wait > (most := max(0, float(instance.wait_limit(trip.booking, extra)))) + ROUNDING:
            message = english(
                "waits %(minutes)s minutes; at most %(most)s were promised",
                minutes=f"{wait:.1f}",
                most=f"{most:.1f}",
            )
            yield Rule.WAIT, message, who, wait - most


def _rides(instance: Instance, drive: TracedDrive) -> Found:
    for ride in drive.rides:
        if len(ride) == 1:
            continue
        if len({instance.to[booking] for booking in ride}) > 1:
            yield Rule.DIRECTION, english("To and Back in one ride"), ride, None
        elif not instance.switched_on[ride[0]]:
            yield Rule.SWITCHED_OFF, switched_off(instance.to[ride[0]]), ride, None
        if private := [booking for booking in ride if not instance.shared[booking]]:
            yield Rule.NOT_SHARED, english("was promised a ride alone"), private, None
        if len(ride) > (most := instance.max_bookings_per_ride):
            message = english(
                "%(count)s bookings in one ride; %(most)s are allowed", count=len(ride), most=most
            )
            yield Rule.BOOKINGS_PER_RIDE, message, ride, len(ride) - most


def switched_off(to: bool) -> str:
    if to:
        return english("To combinations are switched off")
    return english("Back combinations are switched off")


def _length(instance: Instance, drive: TracedDrive) -> Found:
    count, most_rides = len(drive.rides), instance.max_rides_per_drive
    if count > 1 and not instance.problem.policy.matching:
        yield Rule.SWITCHED_OFF, english("matching is switched off"), [], None
    elif count > most_rides:
        yield (
            Rule.RIDES_PER_DRIVE,
            english("%(count)s rides; %(most)s are allowed", count=count, most=most_rides),
            [],
            count - most_rides,
        )
    service, most = drive.stops[-1].leaves - drive.stops[0].time, instance.max_service
    if len(drive.trips) > 1 and service > most + ROUNDING:
        message = english(
            "%(minutes)s minutes from first pick-up to last drop-off; %(most)s are allowed",
            minutes=f"{service:.0f}",
            most=f"{most:g}",
        )
        yield Rule.SERVICE_TIME, message, [], service - most


def _hours(instance: Instance, drive: TracedDrive) -> Found:
    stretches = instance.fleets.carrier_hours[drive.fleet]
    outside = min(
        (max(opens - drive.leaves, drive.returns - closes) for opens, closes in stretches),
        default=float("inf"),
    )
    if outside > ROUNDING:
        now, carrier = instance.problem.now, instance.fleets.names[drive.fleet][0]
        message = english("is outside the available hours of %(carrier)s", carrier=carrier)
        if now and drive.leaves < instance.minutes(now) - ROUNDING:
            message = english(
                "would have left its depot %(minutes)s minutes ago",
                minutes=f"{instance.minutes(now) - drive.leaves:.0f}",
            )
        yield Rule.AVAILABLE_HOURS, message, [], outside if outside < float("inf") else None
