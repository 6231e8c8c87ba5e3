"""The names of the ways in which a plan can be wrong."""

from dataclasses import dataclass
from enum import StrEnum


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
    SERVED_ONCE = "served_once"
    TOTALS = "totals"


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
        where = [f"drive {self.drive}"] if self.drive else []
        who = [", ".join(self.references)] if self.references else []
        return ": ".join([*where, *who, self.message])
