"""Finding bookings by what a caller can tell."""

import re
from typing import Any

from django.db.models import F, Func, OuterRef, Q, Subquery, TextField
from django.db.models.lookups import Contains
from django.db.models.sql.compiler import SQLCompiler

from bookings.models import Flight
from bookings.orders import tidy_flight
from bookings.plain import LOOSE_ACCENTS, ODD, USUAL, plain
from tinkerplan.database.queries import Among
from tinkerplan.geo.locate import tidy_postcode

DETAILS = ("reference", "email", "untimed_flight", "name", "address", "postcode", "city")
PHONE = re.compile(r"[0-9+()\s./\u2010-\u2015-]+")
# A phone wraps a copied number in these.
INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]")
# The zero that is dialled only at home, as in +31 (0)6 or 0031 06.
HOME_ZERO = re.compile(r"\(0\)|\A(\W*(?:\+|00)\s*3[12]\W*)0")
# A trigram index cannot look for less.
SHORTEST_INDEXED = 3


class Details(Func):
    """A booking's details as one `plain` text. Most are ASCII, and are spared the slow way.

    PostgreSQL has an index on exactly this, so a change here needs a migration.
    """

    output_field = TextField()

    def __init__(self) -> None:
        super().__init__(*map(F, DETAILS))

    def as_sql(self, compiler: SQLCompiler, connection: Any, *_: Any, **__: Any) -> Any:
        # Two spaces, so that nothing sought can run from one column into the next.
        text = " || '  ' || ".join(compiler.compile(c)[0] for c in self.get_source_expressions())
        if connection.vendor == "sqlite":
            size, slow = f"length(CAST({text} AS BLOB))", f"plain({text})"
        else:
            size, usual = f"octet_length({text})", USUAL.replace("'", "''")
            bare = f"regexp_replace(normalize({text}, NFD), '{LOOSE_ACCENTS}', '', 'g')"
            slow = f"lower(translate({bare}, '{ODD}', '{usual}'))"
        return f"(CASE WHEN {size} = length({text}) THEN lower({text}) ELSE {slow} END)", []


def matching(text: str) -> Q:
    """Bookings that have every word somewhere in their details, or this flight or phone number."""
    text = INVISIBLE.sub("", text)
    words = text.split()
    found = Q(*map(_with_word, words))
    if len(words) > 1:
        number = tidy_flight(text)
        found |= _on_flights(Q(number=number)) | _on_untimed_flight(number)
    if PHONE.fullmatch(text):
        # Numbers are stored with a country code, in place of the zero that people dial.
        digits = re.sub(r"\D", "", HOME_ZERO.sub(r"\1", text)).lstrip("0")
        if len(digits) >= SHORTEST_INDEXED:
            found |= Q(phone__contains=digits)
    return found


def _with_word(word: str) -> Q:
    found, number = _in_details(word), tidy_flight(word)
    if (postcode := tidy_postcode(word)) != word:
        found |= _in_details(postcode) & Q(postcode__icontains=postcode)
    # Flight numbers are stored in capitals.
    flights = Q(number__contains=word.upper())
    if number != word.upper():
        found, flights = found | _on_untimed_flight(number), flights | Q(number=number)
    if len(word) >= SHORTEST_INDEXED:
        return found | _on_flights(flights)
    # Too many flights have so little in their number to list them all.
    own = Flight.objects.filter(pk=OuterRef("flight")).order_by().values("number")
    return found | Q(Contains(Subquery(own), word.upper()))


def _in_details(word: str) -> Q:
    return Q(Contains(Details(), plain(word)))


def _on_flights(which: Q) -> Q:
    return Q(Among("flight", Flight.objects.filter(which)))


def _on_untimed_flight(number: str) -> Q:
    # The first half is there for the index.
    return _in_details(number) & Q(untimed_flight=number)
