"""The bundled table of Dutch and Belgian postcodes (GeoNames, CC BY 4.0)."""

import csv
import re
import unicodedata
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

TABLE = Path(__file__).parent / "data" / "postcodes.csv"

# Namesakes are told apart by a province: "Bergen (NH)", "Elst Ut".
PROVINCE = re.compile(r"\s*\(.*\)$|,.*$|\s(nh|zh|nb|gld|ut|ov|dr|gn|fr|zld|lb|l)\.?$", re.I)

OTHER_NAMES = {
    "'s-Gravenhage": ["Den Haag", "The Hague", "La Haye"],
    "'s-Hertogenbosch": ["Den Bosch"],
    "Alphen aan den Rijn": ["Alphen a/d Rijn"],
    "Capelle aan den IJssel": ["Capelle a/d IJssel"],
    "Krimpen aan den IJssel": ["Krimpen a/d IJssel"],
    "Antwerpen": ["Antwerp", "Anvers"],
    "Arlon": ["Aarlen"],
    "Auderghem": ["Oudergem"],
    "Brugge": ["Bruges"],
    "Bruxelles": ["Brussel", "Brussels"],
    "Forest": ["Vorst"],
    "Gent": ["Ghent", "Gand"],
    "Ieper": ["Ypres"],
    "Ixelles": ["Elsene"],
    "Kortrijk": ["Courtrai"],
    "Laeken": ["Laken"],
    "Leuven": ["Louvain"],
    "Liège": ["Luik"],
    "Mechelen": ["Malines"],
    "Molenbeek-Saint-Jean": ["Sint-Jans-Molenbeek"],
    "Mons": ["Bergen"],
    "Mouscron": ["Moeskroen"],
    "Namur": ["Namen"],
    "Oostende": ["Ostend", "Ostende"],
    "Saint-Gilles": ["Sint-Gillis"],
    "Schaerbeek": ["Schaarbeek"],
    "Tournai": ["Doornik"],
    "Uccle": ["Ukkel"],
    "Wavre": ["Waver"],
    "Woluwe-Saint-Lambert": ["Sint-Lambrechts-Woluwe"],
    "Woluwe-Saint-Pierre": ["Sint-Pieters-Woluwe"],
}


class Place(NamedTuple):
    country: str
    postcode: str
    town: str
    lat: float
    lon: float


@cache
def places() -> tuple[Place, ...]:
    """Every row. Where a postcode has several towns, its centre comes first."""
    with TABLE.open(encoding="utf-8", newline="") as file:
        return tuple(
            Place(
                row["country"], row["postcode"], row["town"], float(row["lat"]), float(row["lon"])
            )
            for row in csv.DictReader(file)
        )


def with_postcode(country: str, digits: str) -> list[Place]:
    return _by_postcode().get((country, digits), [])


def in_town(name: str) -> list[Place]:
    """The rows of every town of this name, however it is capitalised or punctuated."""
    return _by_town().get(name_key(name)) or _by_town().get(name_key(PROVINCE.sub("", name)), [])


def name_key(name: str) -> str:
    name = re.sub(r"\b(sint|saint)\b", "st", name.casefold())
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", name))


@cache
def _by_postcode() -> dict[tuple[str, str], list[Place]]:
    index = defaultdict(list)
    for place in places():
        index[place.country, place.postcode].append(place)
    return dict(index)


@cache
def _by_town() -> dict[str, list[Place]]:
    index = defaultdict(list)
    for place in places():
        names = {place.town, PROVINCE.sub("", place.town), *OTHER_NAMES.get(place.town, [])}
        for key in set(map(name_key, names)):
            index[key].append(place)
    return dict(index)
