from collections.abc import Sequence
from datetime import UTC, datetime

from bookings.models import Booking
from scheduling.engine import rides
from scheduling.engine.instance import Instance
from scheduling.plans.inputs import problem_for


def solo_pickups(bookings: Sequence[Booking]) -> list[datetime]:
    """When each booking is picked up if it rides alone: what its customer is first told."""
    instance = Instance(problem_for(bookings))
    times = rides.solo_pickups(instance).tolist()
    numbers = (instance.number[booking.reference] for booking in bookings)
    return [instance.moment(times[number], number).astimezone(UTC) for number in numbers]
