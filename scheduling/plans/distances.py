"""Finding legs in the uploaded distance table, which knows places by name."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from bookings.models import Airport, Booking
from carriers.models import Carrier
from scheduling.plans.models import TableLeg
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import CONTRADICTION_KM, full_dutch_postcode, locate, read_postcode
from tinkerplan.geo.models import Precision
from tinkerplan.geo.osrm import Pair, Place, Way
from tinkerplan.geo.routing import BATCH, blocks

Names = Mapping[Place, Sequence[str]]

# How inexact each kind of name is. The row with the most exact ends wins.
VAGUENESS = {"point": 0, "airport": 1, "carrier": 1, "postcode": 2, "area": 4}


def point_name(lat: float, lon: float) -> str:
    """To about ten metres."""
    return f"point {lat:z.4f},{lon:z.4f}"


def row_name(row: Airport | Carrier) -> str:
    """By id, so that renaming it changes nothing."""
    return f"{row._meta.model_name} {row.pk}"


def postcode_names(postcode: str, country: str) -> list[str]:
    """The most exact first."""
    full, area = full_dutch_postcode(postcode), f"area {country}-{read_postcode(postcode)[1]}"
    return [f"postcode {full}", area] if full else [area]


def place_names(bookings: Iterable[Booking]) -> Names:
    """Of these homes, and of every airport and depot."""
    names: dict[Place, set[str]] = defaultdict(set)
    centre_of = cache(locate)
    rows: list[Airport | Carrier | Booking]
    rows = [*Airport.objects.all(), *Carrier.objects.filter(active=True), *bookings]
    for row in rows:
        found = names[row.lat, row.lon]
        found.add(point_name(row.lat, row.lon))
        if not isinstance(row, Booking):
            found.add(row_name(row))
        if isinstance(row, Airport):
            continue
        centre = centre_of(row.postcode, row.city)
        # A pin may have been dragged far from its postcode.
        near = centre and crow_km(row, centre) <= CONTRADICTION_KM
        if centre and near and centre.precision == Precision.POSTCODE:
            found.update(postcode_names(row.postcode.strip(), centre.country))
    return {place: sorted(found) for place, found in names.items()}


def table_ways(names: Names, pairs: Iterable[Pair]) -> dict[Pair, Way]:
    ways = {}
    # A place usually has three names.
    for block in blocks(pairs, BATCH // 3):
        origins, targets = (
            {name for place in side for name in names.get(place, ())}
            for side in (block.origins, block.targets)
        )
        # A row counts for the way back too, unless that has a row of its own.
        rows = {(b, a): row for (a, b), row in _rows(targets, origins).items()}
        rows |= _rows(origins, targets)
        for origin, to in block.pairs if rows else ():
            ends = ((a, b) for a in names.get(origin, ()) for b in names.get(to, ()))
            if best := max((rows[both] for both in ends if both in rows), default=None):
                ways[origin, to] = Way(km=best[2], minutes=best[1])
    return ways


def _rows(origins: set[str], targets: set[str]) -> dict[tuple[str, str], tuple[int, float, float]]:
    """The highest is the most exact, and between equals the slower, which is the safer."""
    legs = TableLeg.objects.filter(origin__in=origins, to__in=targets)
    return {
        (a, b): (-VAGUENESS[a.split()[0]] - VAGUENESS[b.split()[0]], minutes, km)
        for a, b, km, minutes in legs.values_list("origin", "to", "km", "minutes")
    }
