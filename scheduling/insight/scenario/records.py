"""All that a replay needs to know of a period. It names no customer."""

from datetime import date, time
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from pydantic import field_serializer

from scheduling.engine import problem as engine
from scheduling.engine.fields import Moment, Record
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.plans.holding import Hours, hours_of


class Refused(Exception):
    """The period or the scenario cannot be studied. Says why."""


class Trip(Record):
    # Its reference is a number, in the order of the real ones: that order decides ties.
    booking: engine.Booking
    economic: bool
    # Economic or Comfort, on the terms of its class rather than on its own.
    standard: bool
    # What it was given; for a Comfort booking, what it would get as an Economic one.
    discount: float
    # With any delay that it follows. `None` if its airport time was given outright.
    flight_time: Moment | None
    intercontinental: bool
    # From past the last midnight, and so planned only in a drive with one of the period's own.
    optional: bool
    # How much longer the customer is at the airport under the scenario's slot.
    slot_minutes_added: float = 0


class Out(NamedTuple):
    """A vehicle on the road, between two timestamps."""

    carrier: str
    vehicle: str
    leaves: float
    returns: float


class Availability(Record):
    day: date
    carrier: str
    vehicle: str
    limits: tuple[engine.Limit, ...]


class Snapshot(Record):
    first: date
    last: date
    zone: str
    # Today's policy, with the period's Economic share.
    live: Changes
    # Today's settings, without bookings.
    settings: engine.Problem
    look_ahead_until: time
    time_limit: float
    safety_margin: float
    # The fields of `AirportTimeRules`.
    airport_time_rules: dict[str, int]
    co2_grams_per_km: dict[str, float]
    trips: tuple[Trip, ...]
    availability: tuple[Availability, ...]
    # The live drives of the day before the first.
    still_out: tuple[Out, ...]
    # Known legs, without the safety margin: from, to, km and minutes.
    legs: list[list[float]]

    @field_serializer("live")
    def _only_given(self, live: Changes) -> dict[str, Any]:
        return live.given()

    @property
    def bookings_count(self) -> int:
        return sum(not trip.optional for trip in self.trips)

    @property
    def days(self) -> list[date]:
        return list(Period(self.first, self.last).days())

    def hours(self, day: date) -> Hours:
        return hours_of(day, ZoneInfo(self.zone), self.look_ahead_until)

    def day_of(self, trip: Trip) -> date:
        """A booking that a scenario moves out of the period stays with its nearest day."""
        day = trip.booking.time.astimezone(ZoneInfo(self.zone)).date()
        return min(max(day, self.first), self.last)
