"""Reading the street line of an address."""

import re
from difflib import SequenceMatcher
from typing import NamedTuple

from tinkerplan.geo.postcodes import name_key

# Digits that are neither an ordinal (2e Jan Steenstraat) nor a short year (Plein '45).
NUMBER = re.compile(r"(?<![0-9'’])([0-9]{1,5})(?![0-9])(?!(?:e|de|ste)\s+[^\W\d]{2})", re.I)
# Part of the name if the house number is still to come: Plein 1944 12, Laan 1940-1945 3.
YEARS = re.compile(
    r"\b(?:1[5-9][0-9]{2}(?:\s*-\s*(?:19)?[0-9]{2}(?=,?\s+[0-9]))?|40-45),?\s+(?=[0-9])"
)
NUMBER_WORD = re.compile(r"\b(?:nr|no|nummer)\W*$", re.I)
SHORT = {"str": "straat", "ln": "laan", "wg": "weg", "pln": "plein"}
ALIKE = 0.8


class Street(NamedTuple):
    name: str
    number: int
    # What follows the number, as a key: "a", "bis", "2".
    addition: str


def read_street(line: str) -> Street | None:
    """None without a house number."""
    years = YEARS.search(line)
    found = list(NUMBER.finditer(line, years.end() if years else 0))
    if not found:
        return None
    # A number in front is the house's only if there is no other: 5 Meilaan 12.
    match = next((m for m in found if any(map(str.isalpha, line[: m.start()]))), None)
    if match is None and len(found) > 1 and re.search(r"[^\W\d]{3}", line):
        match = found[1]
    match = match or found[0]
    before, after = line[: match.start()], line[match.end() :]
    if not before.strip() and re.search(r"[^\W\d]{4}", after):
        before, after = re.sub(r"^[^\W\d]\b", "", after), ""
    return Street(NUMBER_WORD.sub("", before).strip(" ,"), int(match[1]), name_key(after))


def same_street(one: str, other: str) -> bool:
    return _key(one) == _key(other)


def similar_streets(typed: str, official: str) -> bool:
    """Allows for a slip of the pen, and for first names and titles left out."""
    one, other = _key(typed), _key(official)
    last = _key(typed.split()[-1]) if typed.split() else ""
    if one in other or other in one or (len(last) > 7 and other.endswith(last)):
        return True
    return SequenceMatcher(None, one, other).ratio() >= ALIKE


def _key(name: str) -> str:
    return re.sub(f"({'|'.join(SHORT)})$", lambda short: SHORT[short[1]], name_key(name))
