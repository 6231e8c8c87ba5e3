"""From the database to the engine's problem. No personal detail goes along."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import TypeVar
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone

from bookings.models import Airport, Booking, Promise
from carriers.models import Carrier, Fleet, VehicleType
from scheduling.engine import problem as engine
from scheduling.engine.fields import Record
from scheduling.engine.occupancy import envelope
from scheduling.plans.limits import planning_limits, with_offset
from scheduling.plans.models import LIVE, Drive, PlanStatus, Policy
from tinkerplan.broker.clock import broker_zone

R = TypeVar("R", bound=Record)
# By carrier and vehicle type.
Busy = dict[tuple[int, int], tuple[engine.Span, ...]]
Stamps = list[tuple[float, float]]


def problem_for(bookings: Sequence[Booking], day: date | None = None) -> engine.Problem:
    """The bookings under today's settings.

    With a `day`, the firms' availability limits the fleets, and other days' drives take vehicles.
    """
    policy, zone = Policy.load(), broker_zone()
    airports = Airport.objects.in_bulk()
    used = {booking.promise_id for booking in bookings}
    promises = Promise.objects.filter(models.Q(current=True) | models.Q(id__in=used)).in_bulk()
    return engine.Problem(
        version=1,
        travel=_copy(policy, engine.Travel).padded(policy.safety_margin_percent / 100),
        policy=_copy(policy, engine.Policy),
        promises=tuple(_copy(p, engine.Promise, name=_name(p)) for p in promises.values()),
        airports=tuple(_copy(airport, engine.Airport) for airport in airports.values()),
        vehicle_types=tuple(_copy(kind, engine.VehicleType) for kind in VehicleType.objects.all()),
        carriers=_carriers(day, zone, policy),
        bookings=tuple(
            engine.Booking(
                reference=booking.reference,
                direction="to" if booking.direction == "to" else "back",
                airport=airports[booking.airport_id].code,
                lat=booking.lat,
                lon=booking.lon,
                time=with_offset(booking.airport_time, zone),
                passengers=booking.passengers,
                luggage=booking.luggage,
                promise=_name(promises[booking.promise_id]),
            )
            for booking in sorted(bookings, key=lambda b: (b.airport_time.timestamp(), b.reference))
        ),
    )


def _copy(row: models.Model, kind: type[R], **given: object) -> R:
    """The tables use the problem file's own names."""
    shared = {name: getattr(row, name) for name in kind.model_fields if hasattr(row, name)}
    return kind.model_validate(shared | given)


def _name(promise: Promise) -> str:
    return promise.name if promise.current else f"{promise.name}@{promise.pk}"


def _carriers(day: date | None, zone: ZoneInfo, policy: Policy) -> tuple[engine.Carrier, ...]:
    # One that has been switched off keeps the drives that it has begun, and gets no more.
    begun = Drive.objects.filter(
        plan__day=day or date.min,
        plan__status=PlanStatus.PUBLISHED,
        leaves_depot__lt=timezone.now(),
    )
    wanted = models.Q(active=True) | models.Q(pk__in=begun.values("carrier"))
    carriers = Carrier.objects.filter(wanted).prefetch_related("fleets__vehicle_type")
    fleets = [fleet for carrier in carriers for fleet in carrier.fleets.all()]
    busy = _on_the_road(day, zone) if day else {}
    limits = planning_limits(fleets, day, zone, policy) if day else {}

    def record(fleet: Fleet) -> engine.Fleet:
        key = fleet.carrier_id, fleet.vehicle_type_id
        return engine.Fleet(
            vehicle=fleet.vehicle_type.name,
            count=fleet.count if fleet.carrier.active else 0,
            cost_per_km=float(fleet.cost_per_km),
            cost_per_hour=float(fleet.cost_per_hour),
            cost_per_drive=float(fleet.cost_per_drive),
            busy=busy.get(key, ()) if fleet.count is not None or fleet in limits else (),
            limits=limits.get(fleet, ()),
        )

    return tuple(
        _copy(carrier, engine.Carrier, fleet=tuple(map(record, carrier.fleets.all())))
        for carrier in carriers
    )


def _on_the_road(day: date, zone: ZoneInfo) -> Busy:
    """The neighbouring days' drives."""
    spans: dict[tuple[int, int], Stamps] = defaultdict(list)
    for neighbour in (day - timedelta(1), day + timedelta(1)):
        for fleet, found in vehicles_out(neighbour).items():
            spans[fleet] += found
    return {fleet: _kept_spans(tuple(found), zone) for fleet, found in spans.items()}


# Each look at the board asks for the same ones.
@lru_cache(256)
def _kept_spans(stamps: tuple[tuple[float, float], ...], zone: ZoneInfo) -> tuple[engine.Span, ...]:
    return tuple(as_spans(stamps, zone))


def vehicles_out(day: date) -> dict[tuple[int, int], Stamps]:
    """By carrier and vehicle type. Either the draft or the published version may be driven."""
    versions: dict[tuple[int, int], dict[str, Stamps]] = defaultdict(lambda: defaultdict(list))
    live = Drive.objects.filter(plan__day=day, plan__status__in=LIVE)
    drives = live.filter(extra_vehicle=False).values_list(
        "carrier", "vehicle_type", "plan__status", "leaves_depot", "back_at_depot"
    )
    for carrier, vehicle, status, leaves, back in drives:
        versions[carrier, vehicle][status].append((leaves.timestamp(), back.timestamp()))
    return {
        fleet: envelope(found[PlanStatus.PUBLISHED], found[PlanStatus.DRAFT])
        for fleet, found in versions.items()
    }


def as_spans(stamps: Iterable[tuple[float, float]], zone: ZoneInfo) -> Iterable[engine.Span]:
    for span in stamps:
        start, end = (with_offset(datetime.fromtimestamp(stamp, zone), zone) for stamp in span)
        yield engine.Span(start=start, end=end)
