from collections.abc import Sequence
from datetime import UTC

from bookings.models import Booking
from bookings.outside import SoloTrip
from scheduling.engine import rides
from scheduling.engine.instance import Instance
from scheduling.plans.inputs import problem_for


def solo_trips(bookings: Sequence[Booking]) -> list[SoloTrip]:
    instance = Instance(problem_for(bookings))
    times = rides.solo_pickups(instance).tolist()
    numbers = (instance.number[booking.reference] for booking in bookings)
    km, minutes = instance.direct_km.tolist(), instance.direct_minutes.tolist()
    return [
        SoloTrip(instance.moment(times[n], n).astimezone(UTC), km[n], minutes[n]) for n in numbers
    ]
