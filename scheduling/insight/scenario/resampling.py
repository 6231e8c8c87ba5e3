"""Fewer or more bookings than there were. With one seed, a higher demand has all of a lower one.

A copy of a booking would share its ride for nothing. So a made-up booking takes its day from one
real booking, its home and party from a second, and its time of day from a third.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import cycle, islice
from random import Random
from zoneinfo import ZoneInfo

from scheduling.engine.roads import EARTH_RADIUS_KM
from scheduling.insight.scenario.records import Trip
from scheduling.plans.limits import with_offset

MOVED_KM = 0.5, 3.0
# Fewer bookings of a direction and airport have too few times between them, so hours are added.
FEW, HOURS_MOVED = 20, (-3, -2, -1, 1, 2, 3)


def resampled(trips: Sequence[Trip], demand: float, seed: int, zone: ZoneInfo) -> Sequence[Trip]:
    if demand == 1:
        return trips
    random = Random(f"demand {seed}")
    own = [trip for trip in trips if not trip.optional]
    random.shuffle(own)
    wanted = max(1, round(demand * len(own)))
    more = islice(_made_up(own, random, zone), max(0, wanted - len(own)))
    return [*own[:wanted], *more, *(trip for trip in trips if trip.optional)]


def _made_up(real: Sequence[Trip], random: Random, zone: ZoneInfo) -> Iterator[Trip]:
    alike = defaultdict(list)
    for trip in real:
        alike[trip.booking.direction, trip.booking.airport].append(trip)
    for number, model in enumerate(cycle(real)):
        pool = alike[model.booking.direction, model.booking.airport]
        party, timed = random.choice(pool), random.choice(pool)
        hours = random.choice(HOURS_MOVED) if len(pool) < FEW or party is timed else 0
        clock = (timed.booking.time.astimezone(zone) + timedelta(hours=hours)).time()
        day = model.booking.time.astimezone(zone).date()
        time = with_offset(datetime.combine(day, clock, zone), zone)
        lat, lon = _moved(party.booking.lat, party.booking.lon, random)
        booking = {"reference": f"{model.booking.reference}+{number}", "time": time}
        update = {
            "booking": party.booking.model_copy(update=booking | {"lat": lat, "lon": lon}),
            "flight_time": timed.flight_time and timed.flight_time + (time - timed.booking.time),
            "intercontinental": timed.intercontinental,
        }
        yield party.model_copy(update=update)


def _moved(lat: float, lon: float, random: Random) -> tuple[float, float]:
    degrees = math.degrees(random.uniform(*MOVED_KM) / EARTH_RADIUS_KM)
    bearing = random.uniform(0, math.tau)
    east = degrees * math.sin(bearing) / max(math.cos(math.radians(lat)), 0.01)
    north = min(max(lat + degrees * math.cos(bearing), -90), 90)
    return round(north, 6), round((lon + east + 180) % 360 - 180, 6)
