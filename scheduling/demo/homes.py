"""Where made-up customers live: real postcodes, at believable distances from the airport."""

from bisect import bisect
from collections import Counter
from functools import cache
from itertools import accumulate
from random import Random
from typing import NamedTuple

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.postcodes import Place, places

ROAD_FACTOR = 1.28
# Road km to the airport at which each band ends, and its share of the bookings.
BANDS = {10: 4, 20: 25, 30: 18, 50: 23, 75: 15, 100: 7.5, 140: 4.5, 260: 3}
# Nobody lives at Schiphol itself, and no taxi drives to the Wadden Islands.
NO_HOMES = [(1117, 1119), (1791, 1797), (8881, 8899), (9161, 9166)]


class Spot(NamedTuple):
    lat: float
    lon: float


def draw_home(random: Random, airport: Spot, country: str) -> Place:
    homes, weights = _weighted_homes(airport, country)
    return random.choices(homes, cum_weights=weights)[0]


def _band(place: Place, airport: Spot) -> int:
    return bisect(list(BANDS), crow_km(place, airport) * ROAD_FACTOR)


@cache
def _weighted_homes(airport: Spot, country: str) -> tuple[list[Place], list[float]]:
    centres: dict[str, Place] = {}
    for place in places():
        lived_in = not any(low <= int(place.postcode) <= high for low, high in NO_HOMES)
        if place.country == country and (lived_in or country != "NL"):
            centres.setdefault(place.postcode, place)
    postcodes = Counter(place.town for place in centres.values())
    shares = list(BANDS.values())
    candidates = []
    totals = [0.0] * len(shares)
    for place in centres.values():
        band = _band(place, airport)
        if band < len(shares):
            # The table has no inhabitants, but a town with several postcodes has fuller ones.
            size = min(postcodes[place.town], 4)
            candidates.append((place, band, size))
            totals[band] += size
    weights = (shares[band] * size / totals[band] for _, band, size in candidates)
    return [place for place, _, _ in candidates], list(accumulate(weights))
