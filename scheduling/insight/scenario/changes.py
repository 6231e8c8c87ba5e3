"""How a scenario differs from the live policy."""

from typing import Annotated, Any, Literal

from pydantic import Field

from scheduling.engine.fields import Latitude, Longitude, Name, Record

Minutes = Annotated[int, Field(ge=0, le=240)]
Handling = Annotated[float, Field(ge=0, le=60)]
Preset = Literal["current", "mixed", "flexible"]

COMFORT = "comfort"
# The keys that are those of the Economic promise, and those of the engine's policy.
PROMISE_KEYS = (
    "max_extra_fraction",
    "min_extra_minutes",
    "max_extra_minutes",
    "max_wait_minutes",
    "spare_extra_as_wait",
)
POLICY_KEYS = (
    "max_driver_wait_minutes",
    "handling_minutes_per_passenger",
    "handling_minutes_per_luggage_unit",
    "matching",
    "to_combinations",
    "back_combinations",
    "max_bookings_per_ride",
)


class Depot(Record):
    """An added carrier, with the vehicles and rates of the one that it is `like`."""

    name: Name
    lat: Latitude
    lon: Longitude
    like: Name


class Changes(Record):
    """Only a key that is given changes anything. `None`, where it is allowed, means no limit."""

    # The Economic promise: the preset, or else today's terms, with any of the five laid over it.
    # With none of the six, each booking keeps the promise that it was made.
    preset: Preset = "mixed"
    max_extra_fraction: Annotated[float, Field(ge=0, le=10)] | None = None
    min_extra_minutes: Minutes = 0
    max_extra_minutes: Minutes = 0
    max_wait_minutes: Minutes = 0
    spare_extra_as_wait: bool = False

    max_driver_wait_minutes: Annotated[int, Field(ge=0, le=32_767)] | None = None
    handling_minutes_per_passenger: Handling = 0
    handling_minutes_per_luggage_unit: Handling = 0
    slot_minutes: Literal[1, 5, 10, 15, 20, 30, 60] = 30
    matching: bool = True
    to_combinations: bool = True
    back_combinations: bool = True
    max_bookings_per_ride: Annotated[int, Field(ge=1, le=99)] | None = None
    method: Literal["joint", "two-stage", "greedy"] = "joint"

    economic_percent: Annotated[float, Field(ge=0, le=100)] = 0
    # Times the period's bookings.
    demand: Annotated[float, Field(ge=0.5, le=10)] = 1
    # For the two above.
    seed: Annotated[int, Field(ge=0, le=1_000_000)] = 0

    dropped_carriers: tuple[Name, ...] = ()
    added_depots: Annotated[tuple[Depot, ...], Field(max_length=10)] = ()

    def given(self) -> dict[str, Any]:
        """As it is stored. `Changes.model_validate` reads it back."""
        return self.model_dump(mode="json", exclude_unset=True)

    def has(self, *keys: str) -> bool:
        """Whether any of these is given."""
        return not self.model_fields_set.isdisjoint(keys)

    def restates(self, live: "Changes") -> bool:
        """Whether it gives the whole of the live policy, and nothing else."""
        neutral = {"demand": 1, "dropped_carriers": [], "added_depots": [], "seed": self.seed}
        neutral["economic_percent"] = live.economic_percent
        return neutral | self.given() == neutral | live.given()
