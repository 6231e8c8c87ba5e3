from collections.abc import Collection, Sequence

from tinkerplan.geo.osrm import Place

# Hundredths of a degree, as the Demand page counts: 1.1 by 0.7 km in the Netherlands.
STEPS = 100


def rough(lat: float, lon: float) -> Place:
    return round(lat * STEPS) / STEPS, round(lon * STEPS) / STEPS


def touches(leg: Sequence[float], places: Collection[Place]) -> bool:
    """A row that starts with two places."""
    return (leg[0], leg[1]) in places or (leg[2], leg[3]) in places
