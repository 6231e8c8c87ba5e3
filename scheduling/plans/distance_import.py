"""From the rows of a file to the distance table: all of them, or none."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from scheduling.plans.distance_places import End, Ends
from scheduling.plans.models import DistanceTable, TableLeg
from tinkerplan.accounts.audit import record
from tinkerplan.accounts.models import User
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.osrm import Way
from tinkerplan.wording.formats import exact

COLUMNS = {
    "from": ("from", "origin", "van", "vanaf", "herkomst"),
    "to": ("to", "destination", "naar", "bestemming"),
    "km": ("km", "kilometres", "kilometers", "distance", "distancekm", "afstand", "afstandkm"),
    "minutes": (
        "minutes",
        "min",
        "minuten",
        "timemin",
        "reistijd",
        "reistijdmin",
        "reistijdminuten",
    ),
}
NUMBER = re.compile(r"[0-9]{1,6}([.,][0-9]+)?")
FASTEST_KMH, SLOWEST_KMH = 150, 5
# A postcode's centre may be this far from where the distance was measured.
PLAY_KM = 5


class Fault(NamedTuple):
    row: int
    column: str
    value: str
    remedy: str


@dataclass
class Distances:
    ways: dict[tuple[str, str], Way] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


def column_of(heading: str) -> str | None:
    key = re.sub(r"[\W_]", "", heading.casefold())
    return next((name for name, others in COLUMNS.items() if key in others), None)


def has_columns(titles: Sequence[str]) -> bool:
    return sorted(filter(None, map(column_of, titles))) == sorted(COLUMNS)


def read_distances(titles: Sequence[str], rows: Iterable[tuple[int, Sequence[str]]]) -> Distances:
    """Each row comes with its number in the file."""
    found, ends, names = Distances(), Ends(), [column_of(title) for title in titles]
    first_seen: dict[tuple[str, str], int] = {}
    for number, cells in rows:
        if any(cells[len(names) :]):
            remedy = _(
                "This row has more cells than the header. Put quotes round a cell with a comma."
            )
            found.faults.append(Fault(number, "", "", remedy))
            continue
        texts = dict.fromkeys(COLUMNS, "") | {n: c for n, c in zip(names, cells, strict=False) if n}
        values: dict[str, Any] = {}
        faults = []
        for column, text in texts.items():
            try:
                values[column] = (ends.read if column in ("from", "to") else _number)(text.strip())
            except ValueError as error:
                faults.append((column, str(error)))
        if not faults:
            origin, to, *figures = values.values()
            pair, way = (origin.name, to.name), Way(*figures)
            faults += _unlikely(origin, to, way)
            if found.ways.setdefault(pair, way) != way:
                remedy = _("Row %d has other figures for this leg. Keep one of the two.")
                faults.append(("from", remedy % first_seen[pair]))
            first_seen.setdefault(pair, number)
        found.faults += [Fault(number, column, texts[column], text) for column, text in faults]
    return found


def _number(text: str) -> float:
    if not NUMBER.fullmatch(text):
        raise ValueError(_("Write a number without a unit, such as 47 or 47.5."))
    return float(text.replace(",", "."))


def _unlikely(origin: End, to: End, way: Way) -> Iterator[tuple[str, str]]:
    """Catches metres, seconds, hours, and a wrong place."""
    crow = crow_km(origin, to)
    if not crow - 2 * PLAY_KM <= way.km <= 4 * crow + 10 * PLAY_KM:
        remedy = _("These places are %d km apart as the crow flies. Check them, and write km.")
        yield "km", remedy % round(crow)
    elif not 60 * way.km / FASTEST_KMH <= way.minutes <= 60 * way.km / SLOWEST_KMH + 15:
        yield "minutes", _("No taxi takes this long for %s km. Write minutes.") % exact(way.km)


@transaction.atomic
def replace_table(name: str, distances: Distances, user: User) -> DistanceTable:
    remove_table(user)
    table = DistanceTable.objects.create(name=name[:200], rows=len(distances.ways))
    # Within one postcode, a zero is the diagonal of a matrix and no time between two houses.
    ways = {ends: way for ends, way in distances.ways.items() if way.minutes}
    legs = (
        TableLeg(table_id=table.pk, origin=a, to=b, km=km, minutes=minutes)
        for (a, b), (km, minutes) in ways.items()
    )
    TableLeg.objects.bulk_create(legs, batch_size=2000)
    record(user, "added", table, name=table.name, rows=table.rows)
    return table


@transaction.atomic
def remove_table(user: User) -> None:
    for table in DistanceTable.objects.all():
        record(user, "deleted", table, name=table.name)
        table.delete()
