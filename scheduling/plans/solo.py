import time
from collections.abc import Sequence
from datetime import UTC

from bookings.models import Booking
from bookings.outside import SoloTrip
from scheduling.engine import rides
from scheduling.engine.instance import Instance
from scheduling.engine.wanted_legs import direct_legs
from scheduling.plans.inputs import problem_for
from scheduling.plans.roads import Sources

# How long a slow road server may go on being asked: so long, and a little more for each booking.
PATIENCE_SECONDS, SECONDS_EACH = 2, 0.01


def solo_trips(bookings: Sequence[Booking]) -> list[SoloTrip]:
    instance = Instance(problem_for(bookings))
    if sources := Sources(bookings, hurried=True):
        end = time.monotonic() + PATIENCE_SECONDS + SECONDS_EACH * len(bookings)
        sources.fetch(direct_legs(instance), lambda: time.monotonic() < end)
        instance = Instance(sources.given_to(instance.problem))
    times = rides.solo_pickups(instance).tolist()
    numbers = (instance.number[booking.reference] for booking in bookings)
    km, minutes = instance.direct_km.tolist(), instance.direct_minutes.tolist()
    return [
        SoloTrip(
            instance.moment(times[n], n).astimezone(UTC),
            km[n],
            minutes[n],
            _fell_back(instance, n, sources),
        )
        for n in numbers
    ]


def _fell_back(instance: Instance, booking: int, sources: Sources) -> bool:
    if not sources.router:
        return False
    start, end = (instance.roads.places[at[booking]] for at in (instance.start, instance.end))
    return start != end and not sources.knows((start, end))
