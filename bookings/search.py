"""Finding bookings by what a caller can tell."""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from django.db.models import Q, Value
from django.db.models.functions import Concat
from django.db.models.lookups import IRegex

from bookings.orders import tidy_flight
from tinkerplan.geo.locate import tidy_postcode

SEARCHED = ("reference", "name", "email", "flight__number", "untimed_flight")
LATIN_LETTERS = (*range(0x41, 0x250), *range(0x1E00, 0x1F00))
LOOSE_ACCENTS = "[\u0300-\u036f]"
# Look-alikes that Unicode does not take apart.
PLAIN = str.maketrans("øłđħ\u0131\u2018\u2019", "oldhi''")


def plain(text: str) -> str:
    """In lower case and without accents."""
    return re.sub(LOOSE_ACCENTS, "", unicodedata.normalize("NFD", text.lower())).translate(PLAIN)


@cache
def spellings() -> dict[str, str]:
    """For each plain character, all those that stand for it."""
    found: dict[str, str] = defaultdict(str)
    for character in [*map(chr, LATIN_LETTERS), "'", "\u2018", "\u2019"]:
        if character.isalpha() or plain(character) == "'":
            found[plain(character)] += character
    return dict(found)


def any_spelling(word: str) -> str:
    """A pattern for the word with any accents.

    SQLite has no function that drops accents, and PostgreSQL's takes an extension.
    """
    known = spellings()
    return f"{LOOSE_ACCENTS}*".join(
        f"[{known[character]}]" if character in known else re.escape(character)
        for character in plain(word)
    )


def matching(text: str) -> Q:
    """Bookings that have every word somewhere in their details, or this phone number."""
    found, written = Q(), Concat("name", Value(" "), "address", Value(" "), "city")
    for word in text.split():
        anywhere = Q(postcode__icontains=tidy_postcode(word))
        for column in SEARCHED:
            anywhere |= Q(**{f"{column}__icontains": word})
        anywhere |= Q(flight__number=tidy_flight(word)) | Q(untimed_flight=tidy_flight(word))
        found &= anywhere | Q(IRegex(written, any_spelling(word)))
    if re.fullmatch(r"[0-9+()\s.-]+", text):
        # Numbers are stored with a country code, in place of the zero that people dial.
        digits = re.sub(r"\D", "", text.replace("(0)", "")).lstrip("0")
        if len(digits) >= 3:
            found |= Q(phone__contains=digits)
    return found
