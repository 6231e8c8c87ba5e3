"""What a planner can ask. A ride or a drive is named by any booking that is in it."""

from typing import Annotated, Literal

from pydantic import Field, TypeAdapter, ValidationError

from scheduling.engine.english import english
from scheduling.engine.fields import Count, Moment, Name, Record
from scheduling.engine.questions.answers import QuestionError
from scheduling.engine.questions.trial import MAX_STOPS

Names = Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_STOPS // 2)]


class Combine(Record):
    """The bookings join the ride of `onto`."""

    action: Literal["combine"] = "combine"
    bookings: Names
    onto: Name


class Split(Record):
    """Each of the bookings rides alone."""

    action: Literal["split"] = "split"
    bookings: Names


class Move(Record):
    """The bookings leave their rides for a ride in the drive of `onto`, or in a new drive."""

    action: Literal["move"] = "move"
    bookings: Names
    onto: Name | None = None
    # For a new drive. By default the cheapest with a vehicle free.
    carrier: Name | None = None


class Match(Record):
    """The rides of the bookings go into the drive of `onto`."""

    action: Literal["match"] = "match"
    bookings: Names
    onto: Name


class Unmatch(Record):
    """The booking's ride gets a drive of its own."""

    action: Literal["unmatch"] = "unmatch"
    booking: Name
    carrier: Name | None = None


class Reorder(Record):
    """`order` lists the present positions of the drive's stops, from 0, as they are to be."""

    action: Literal["reorder"] = "reorder"
    booking: Name
    order: Annotated[tuple[Count, ...], Field(max_length=MAX_STOPS)]


class Assign(Record):
    """The drive goes to this carrier: in this vehicle, or else in its cheapest."""

    action: Literal["assign"] = "assign"
    booking: Name
    carrier: Name
    vehicle: Name | None = None


class Shift(Record):
    """The booking's ride moves so that it is picked up at this time."""

    action: Literal["shift"] = "shift"
    booking: Name
    pickup: Moment


class KeepApart(Record):
    """If the two share a ride, `booking` leaves it."""

    action: Literal["keep_apart", "allow_together"] = "keep_apart"
    booking: Name
    other: Name


class Pin(Record):
    action: Literal["pin", "unpin"] = "pin"
    booking: Name
    what: Literal["ride", "drive"]


Command = Combine | Split | Move | Match | Unmatch | Reorder | Assign | Shift | KeepApart | Pin
_COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[Command, Field(discriminator="action")])


def read_command(data: object) -> Command:
    try:
        return _COMMANDS.validate_python(data)
    except ValidationError as error:
        detail = error.errors()[0]
        where = "".join(f"{part}: " for part in detail["loc"][1:2])
        why = f"{where}{detail['msg']:.200}"
        raise QuestionError(english("The override cannot be read: %(why)s.", why=why)) from None


def named(command: Command) -> list[str]:
    """Every booking that the command names."""
    single = (getattr(command, key, None) for key in ("booking", "onto", "other"))
    return [*getattr(command, "bookings", ()), *filter(None, single)]
