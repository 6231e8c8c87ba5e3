"""The PDOK Locatieserver. It matches loosely, so each hit is checked."""

import re
from typing import Any, NamedTuple
from urllib.parse import urlencode

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.postcodes import in_town, name_key
from tinkerplan.geo.server import Server
from tinkerplan.geo.streets import Street, same_street, similar_streets

FIELDS = "postcode huisnummer huis_nlt straatnaam straatnaam_verkort woonplaatsnaam centroide_ll"
POINT = re.compile(r"POINT\s*\(([0-9.]+) ([0-9.]+)\)")
ROWS = 25
# Hits further apart are different houses, in two towns of one name.
ONE_HOUSE_KM = 1


class Question(NamedTuple):
    street: Street
    # As 3511AB. Either may be empty.
    postcode: str
    town: str


class House(NamedTuple):
    lat: float
    lon: float
    postcode: str
    street: str


class _Hit(NamedTuple):
    house: House
    number: int
    # With its letter and addition, as a key.
    full_number: str
    short_street: str
    town: str


def find_house(server: Server, question: Question) -> House | None:
    """By postcode and number, else by street, number and town. Raises ServerError."""
    street, postcode, town = question
    if postcode:
        hits = _search(server, f"{postcode} {street.number}")
        if house := _only(street, [hit for hit in hits if hit.house.postcode == postcode]):
            return house
    if street.name and town:
        hits = _search(server, f"{street.name} {street.number} {town}")
        return _only(street, [hit for hit in hits if _is_in(hit, street.name, town)])
    return None


def _is_in(hit: _Hit, street: str, town: str) -> bool:
    if not (same_street(street, hit.house.street) or same_street(street, hit.short_street)):
        return False
    return name_key(town) == name_key(hit.town) or bool({*in_town(town)} & {*in_town(hit.town)})


def _only(street: Street, hits: list[_Hit]) -> House | None:
    hits = [hit for hit in hits if hit.number == street.number]
    if not hits or any(crow_km(hits[0].house, hit.house) > ONE_HOUSE_KM for hit in hits):
        return None
    wanted = f"{street.number}{street.addition}"

    def unlike(hit: _Hit) -> tuple[bool, bool, int]:
        alike = similar_streets(street.name, hit.house.street)
        return not alike, hit.full_number != wanted, len(hit.full_number)

    return min(hits, key=unlike).house


def _search(server: Server, text: str) -> list[_Hit]:
    # Only words, because the search gives punctuation a meaning.
    words = " ".join(re.findall(r"\w+", text))
    base = server.url.rstrip("/").removesuffix("/free")
    query = urlencode({"q": words, "fq": "type:adres", "fl": FIELDS, "rows": ROWS})
    return server.ask(f"{base}/free?{query}", _read)


def _read(status: int, answer: Any) -> list[_Hit]:
    docs = answer["response"]["docs"]
    if status != 200 or not isinstance(docs, list):
        raise ValueError
    return [_hit(doc) for doc in docs if doc.get("huisnummer") is not None]


def _hit(doc: dict[str, Any]) -> _Hit:
    def text(name: str) -> str:
        return "".join(filter(str.isprintable, doc.get(name) or ""))[:80]

    point = POINT.fullmatch(doc["centroide_ll"])
    lon, lat = map(float, point.groups() if point else ())
    if not (50.7 < lat < 53.7 and 3.2 < lon < 7.3):
        raise ValueError
    house = House(round(lat, 6), round(lon, 6), text("postcode")[:6], text("straatnaam"))
    names = text("straatnaam_verkort") or house.street, text("woonplaatsnaam")
    return _Hit(house, int(doc["huisnummer"]), name_key(text("huis_nlt")), *names)
