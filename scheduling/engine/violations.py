"""The names of the ways in which a plan can be wrong."""

from dataclasses import dataclass
from enum import StrEnum

from scheduling.engine.english import english


class Rule(StrEnum):
    UNKNOWN_NAME = "unknown_name"
    STOP = "stop"
    STOP_ORDER = "stop_order"
    DIRECTION = "direction"
    TRAVEL_TIME = "travel_time"
    IDLE_WITH_PASSENGERS = "idle_with_passengers"
    SEATS = "seats"
    LUGGAGE = "luggage"
    NOT_SHARED = "not_shared"
    EXTRA = "extra"
    AIRPORT_TIME = "airport_time"
    WAIT = "wait"
    DRIVER_WAIT = "driver_wait"
    SERVICE_TIME = "service_time"
    BOOKINGS_PER_RIDE = "bookings_per_ride"
    RIDES_PER_DRIVE = "rides_per_drive"
    SWITCHED_OFF = "switched_off"
    FLEET_COUNT = "fleet_count"
    AVAILABLE_HOURS = "available_hours"
    KEEP_APART = "keep_apart"
    KEEP_TOGETHER = "keep_together"
    PINNED_RIDE = "pinned_ride"
    PINNED_CARRIER = "pinned_carrier"
    FIXED_DRIVE = "fixed_drive"
    SERVED_ONCE = "served_once"
    TOTALS = "totals"


# A planner can answer for breaking these. The others are impossible, or the planner's own pins.
WAIVABLE = frozenset(
    {
        Rule.IDLE_WITH_PASSENGERS,
        Rule.NOT_SHARED,
        Rule.EXTRA,
        Rule.AIRPORT_TIME,
        Rule.WAIT,
        Rule.DRIVER_WAIT,
        Rule.SERVICE_TIME,
        Rule.BOOKINGS_PER_RIDE,
        Rule.RIDES_PER_DRIVE,
        Rule.SWITCHED_OFF,
        Rule.FLEET_COUNT,
        Rule.AVAILABLE_HOURS,
    }
)


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: str
    # Counted from 1, as in the plan file.
    drive: int | None = None
    references: tuple[str, ...] = ()
    # By how much the rule is broken, in its own unit.
    excess: float | None = None

    def __str__(self) -> str:
        where = [english("drive %(number)s", number=self.drive)] if self.drive else []
        who = [", ".join(self.references)] if self.references else []
        return ": ".join([*where, *who, self.message])
