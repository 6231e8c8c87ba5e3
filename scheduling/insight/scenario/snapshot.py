"""Reading a period once, so that all scenarios of a study start from the same facts."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.forms import model_to_dict
from django.utils.translation import gettext as _

from bookings import outside
from bookings.discount import discount_for
from bookings.models import AirportTimeRules, Booking, BookingStatus, DiscountRules, Promise
from bookings.promises import ECONOMIC, PRESETS, Terms
from carriers.models import Fleet, VehicleType
from scheduling.engine.instance import Instance
from scheduling.engine.problem import MAX_BOOKINGS, Problem
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import COMFORT, POLICY_KEYS, PROMISE_KEYS, Changes
from scheduling.insight.scenario.known_roads import known_ways
from scheduling.insight.scenario.records import Availability, Out, Refused, Snapshot, Trip
from scheduling.plans.holding import Hours, day_bookings, hours_of
from scheduling.plans.inputs import problem_for, vehicles_out
from scheduling.plans.limits import planning_limits
from scheduling.plans.models import Policy
from scheduling.plans.roads import as_rows, safety_margin, with_legs
from tinkerplan.broker.clock import broker_zone
from tinkerplan.wording.formats import figure

__all__ = ["Refused", "Snapshot", "live_changes", "take_snapshot"]


def live_changes() -> Changes:
    """Today's policy. It has a `preset` only if the Economic promise is one."""
    policy = Policy.load()
    values: dict[str, Any] = {key: getattr(policy, key) for key in (*POLICY_KEYS, "method")}
    values["slot_minutes"] = AirportTimeRules.load().slot_minutes
    if promise := Promise.objects.filter(name=ECONOMIC, current=True).first():
        terms = Terms.of(promise)
        values |= {key: asdict(terms)[key] for key in PROMISE_KEYS}
        if name := {preset: name for name, preset in PRESETS.items()}.get(terms):
            values["preset"] = name
    return Changes.model_validate(values)


def take_snapshot(period: Period) -> Snapshot:
    policy, zone = Policy.load(), broker_zone()
    hours = hours_of(period.last, zone, policy.look_ahead_until)._replace(start=period.moments()[0])
    bookings = _bookings(period, hours)
    fleets = list(Fleet.objects.filter(carrier__active=True).select_related())
    if not fleets:
        raise Refused(_("There is no active carrier with a vehicle, so nothing can be planned."))
    problem, ways, margin = problem_for(bookings), known_ways(period), safety_margin()
    trips = tuple(_trips(bookings, with_legs(problem, ways, margin), hours))
    own = [trip.economic for trip in trips if not trip.optional]
    share = {"economic_percent": round(100 * sum(own) / len(own), 1)}
    out = vehicles_out(period.first - timedelta(1))
    return Snapshot(
        first=period.first,
        last=period.last,
        zone=zone.key,
        live=Changes.model_validate(live_changes().given() | share),
        settings=problem.only(()),
        look_ahead_until=policy.look_ahead_until,
        time_limit=policy.time_limit_seconds,
        safety_margin=margin,
        airport_time_rules=model_to_dict(AirportTimeRules.load(), exclude=["id"]),
        co2_grams_per_km=dict(VehicleType.objects.values_list("name", "co2_grams_per_km")),
        trips=trips,
        availability=tuple(
            Availability(
                day=day, carrier=fleet.carrier.name, vehicle=fleet.vehicle_type.name, limits=limits
            )
            for day in period.days()
            for fleet, limits in planning_limits(fleets, day, zone, policy).items()
        ),
        still_out=tuple(
            Out(fleet.carrier.name, fleet.vehicle_type.name, *span)
            for fleet in fleets
            for span in out.get((fleet.carrier_id, fleet.vehicle_type_id), ())
        ),
        legs=as_rows(sorted(ways.items())),
    )


def _bookings(period: Period, hours: Hours) -> list[Booking]:
    """Without those that the live plan of the day before has taken."""
    active = Booking.objects.filter(hours.condition, status=BookingStatus.ACTIVE)
    if (count := active.count()) > MAX_BOOKINGS:
        text = _("The period has %(count)s bookings, and the limit is %(most)s. Take fewer days.")
        raise Refused(text % {"count": figure(count), "most": figure(MAX_BOOKINGS)})
    first_midnight = hours_of(period.first, broker_zone(), Policy.load().look_ahead_until).end
    taken = {b.pk for b in day_bookings(period.first).elsewhere if b.airport_time < first_midnight}
    bookings = [b for b in active.select_related("flight", "promise") if b.pk not in taken]
    if not any(booking.airport_time < hours.end for booking in bookings):
        raise Refused(_("There are no bookings in this period."))
    return sorted(bookings, key=lambda booking: booking.reference)


def _trips(bookings: Sequence[Booking], problem: Problem, hours: Hours) -> Iterator[Trip]:
    instance, zone = Instance(problem), broker_zone()
    rules, sizes = DiscountRules.load(), outside.vehicle_sizes()
    for rank, booking in enumerate(bookings):
        number, promise = instance.number[booking.reference], booking.promise
        euros, flight = booking.discount, None if booking.airport_time_given else booking.flight
        if promise.name == COMFORT:
            euros = discount_for(booking, instance.direct_km.item(number), rules, sizes, zone).euros
        yield Trip(
            booking=instance.bookings[number].model_copy(update={"reference": f"{rank:06}"}),
            economic=promise.name == ECONOMIC,
            standard=promise.name in (ECONOMIC, COMFORT) and not promise.own,
            discount=float(euros) if promise.name in (ECONOMIC, COMFORT) else 0,
            flight_time=flight.scheduled + booking.delay if flight else None,
            intercontinental=booking.intercontinental,
            optional=booking.airport_time >= hours.end,
        )
