"""A lower bound that needs no search. It is loose, but it holds for a problem of any size."""

import numpy as np

from scheduling.engine.combinations import may_share
from scheduling.engine.instance import Instance


def floor(instance: Instance, served: int) -> float:
    """No plan that serves this many bookings costs less.

    A ride is as long as the longest direct trip in it, and each booking pays for its part of a
    full vehicle: its part of the seats, or of the luggage space, or of the bookings allowed.
    """
    fleets = instance.fleets
    km = instance.optimistic_roads("km").legs(instance.start, instance.end)[0]
    minutes = instance.optimistic_roads("minutes").legs(instance.start, instance.end)[1]
    passengers, luggage = instance.passengers[:, None], instance.luggage[:, None]
    trip = fleets.running_cost(km[:, None], minutes[:, None])
    best = 0.0
    for part in (
        passengers / fleets.seats,
        luggage / np.maximum(fleets.luggage, 1),
        1 / instance.max_bookings_per_ride,
    ):
        paid = trip * np.where(may_share(instance)[:, None], part, 1)
        least = np.where(fleets.fit(passengers, luggage), paid, np.inf).min(axis=1, initial=np.inf)
        best = max(best, float(np.sort(least)[:served].sum()))
    return best
