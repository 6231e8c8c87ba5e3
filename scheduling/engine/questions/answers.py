"""What the questions take and give."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from scheduling.engine.plan import Drive
from scheduling.engine.violations import Violation


class QuestionError(ValueError):
    """A question that cannot be asked of this plan. The message is for the user."""


class PlaceKind(StrEnum):
    JOINS_RIDE = "joins_ride"
    OWN_RIDE = "own_ride"
    OWN_DRIVE = "own_drive"


@dataclass(frozen=True)
class PickupChange:
    reference: str
    # `None` if the booking was unplanned.
    before: datetime | None
    after: datetime


@dataclass(frozen=True)
class Place:
    kind: PlaceKind
    # The bookings that are taken up and put down, and those whose ride they join.
    references: tuple[str, ...]
    joins: tuple[str, ...]
    # The receiving drive, then what is left of the drives that the bookings came from.
    drives: tuple[Drive, ...]
    replaces: tuple[Drive, ...]
    cost_change: float
    km_change: float
    # Everyone who would be told another minute, and everyone who gets another carrier.
    changed_pickups: tuple[PickupChange, ...]
    changed_carriers: tuple[str, ...]


@dataclass(frozen=True)
class HandStop:
    pickup: Sequence[str] = ()
    dropoff: Sequence[str] = ()
    # Without one, the best time is found.
    time: datetime | None = None


@dataclass(frozen=True)
class Customer:
    reference: str
    pickup: datetime
    dropoff: datetime
    # Minutes, each with the most that was promised. `None` is no limit.
    extra: float
    allowance: float | None
    wait: float
    wait_limit: float | None


@dataclass(frozen=True)
class Trial:
    """If the stops cannot be followed at all, there is one violation and nothing else."""

    violations: tuple[Violation, ...]
    drive: Drive | None = None
    # From the depot and back at it.
    leaves: datetime | None = None
    returns: datetime | None = None
    km: float = 0
    cost: float = 0
    customers: tuple[Customer, ...] = ()


class Verdict(StrEnum):
    TOGETHER = "together"
    POSSIBLE = "possible"
    IMPOSSIBLE = "impossible"


@dataclass(frozen=True)
class Together:
    verdict: Verdict
    # For opposite directions the question is about one drive, not one ride.
    matching: bool
    sentence: str
    # If possible: the cheapest way.
    place: Place | None = None
    # If impossible: the main obstacle, and the drive that comes nearest with all that it breaks.
    violation: Violation | None = None
    nearest: Trial | None = None
