"""From one cell's text to its value. Each function raises CellError with the remedy.

What makes a value wrong on every way in, such as its length, is for `bookings.checking` to say.
"""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from bookings.importing.columns import key, words
from bookings.importing.errors import CellError
from bookings.models import Airport, BookingStatus, Direction, Language
from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import locate


def _meaning(value: object, spellings: str) -> dict[str, Any]:
    return dict.fromkeys(map(key, spellings.split(",")), value)


DIRECTIONS = _meaning(
    Direction.TO.value,
    "to, to airport, to the airport, outbound, outward, departure, heen, heenreis, heenrit, naar, "
    "naar luchthaven, vertrek, brengen, wegbrengen",
) | _meaning(
    Direction.BACK.value,
    "back, from, from airport, from the airport, inbound, return, arrival, terug, terugreis, "
    "terugrit, van luchthaven, retour, aankomst, halen, ophalen",
)
# These also mean a round trip.
BOTH_WAYS = {"retour", "return"}
TOWARDS = _meaning(Direction.TO.value, "to, naar")
TOWARDS |= _meaning(Direction.BACK.value, "from, van, vanaf")
NONE = {"geen", "no", "nee"}
UNKNOWN = {"onbekend", "unknown", "geen"}
YES_NO = _meaning(True, "yes, y, ja, j, true, waar, 1, x")
YES_NO |= _meaning(False, "no, n, nee, false, onwaar, 0")
CANCELLED = _meaning(
    BookingStatus.CANCELLED.value,
    "cancelled, canceled, cancel, cancellation, geannuleerd, annulering, annuleren, annuleer, "
    "gecanceld, vervallen",
)
STATUSES = CANCELLED | _meaning(
    BookingStatus.ACTIVE.value,
    "active, confirmed, booked, new, changed, paid, ok, open, processing, completed, actief, "
    "bevestigd, geboekt, nieuw, gewijzigd, betaald, definitief, in behandeling, afgerond",
)
LANGUAGES = _meaning(Language.DUTCH.value, "nl, nl-NL, nl-BE, nld, dutch, nederlands, vlaams")
LANGUAGES |= _meaning(Language.ENGLISH.value, "en, en-GB, en-US, eng, english, engels")
OTHER_LANGUAGES = _meaning(
    Language.ENGLISH.value,
    "fr, fr-BE, fr-FR, french, frans, français, de, de-DE, german, duits, deutsch, es, spanish, "
    "spaans, it, italian, italiaans, pl, polish, pools",
)
CLASSES = {"economy": "economic", "economisch": "economic"}
AIRPORT_WORDS = {"airport", "luchthaven", "vliegveld", "flughafen", "aeroport", "international"}
AT_THE_AIRPORT_KM = 2

ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.I)
# Not three zeros: 1.000 may be a thousand.
WHOLE = re.compile(r"[0-9]{1,9}([.,]00?)?|[0-9]([.,][0-9]{1,15})?[Ee]\+?0?[0-3]")
ALL_DIGITS = re.compile(r"([0-9])[.,]([0-9]+)E\+([0-9]{2})", re.I)
NO_DECIMALS = re.compile(r"([0-9]+)[.,]00?")
THOUSANDS = re.compile(r"([0-9]{1,3}(?:,[0-9]{3}){2,})(?:\.00?)?")
A_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?-(jan|feb|mrt|mar|apr|mei|may|jun|jul|aug|sep|okt|oct|nov|dec)", re.I
)


def code(cell: str) -> str:
    """A reference or the like, which a spreadsheet may have taken for a number."""
    if ROUNDED.fullmatch(cell):
        raise CellError(
            _("A spreadsheet has rounded this number. Make the column text and enter it again.")
        )
    return " ".join(cell.split())


def digits(cell: str) -> str:
    """A phone number or postcode. A spreadsheet's number is good while every digit is there."""
    if (match := ALL_DIGITS.fullmatch(cell)) and len(match[2]) == int(match[3]):
        return match[1] + match[2]
    match = NO_DECIMALS.fullmatch(cell) or THOUSANDS.fullmatch(cell)
    return match[1].replace(",", "") if match else code(cell)


def phone(cell: str) -> str:
    return "" if key(cell) in UNKNOWN else digits(cell)


def house_number(cell: str) -> str:
    if A_DATE.fullmatch(cell):
        raise CellError(
            _("A spreadsheet has made a date of this. Make the column text and enter it again.")
        )
    return digits(cell)


def direction(cell: str, airports: Iterable[Airport]) -> str:
    if key(cell) in DIRECTIONS:
        return DIRECTIONS[key(cell)]
    towards, _space, place = cell.partition(" ")
    # "Naar Schiphol". Not "naar huis", nor "naar Eindhoven", which may be where they live.
    with suppress(CellError, KeyError):
        found, town = airport(place, airports), locate("", place)
        if not town or crow_km(town, found) < AT_THE_AIRPORT_KM:
            return TOWARDS[key(towards)]
    raise CellError(_("Write To or Back."))


def yes_no(cell: str) -> bool:
    if cell and key(cell) not in YES_NO:
        raise CellError(_("Write yes or no."))
    return YES_NO.get(key(cell), False)


def status(cell: str) -> str:
    if cell and key(cell) not in STATUSES:
        raise CellError(_("Write Active or Cancelled, or leave it empty."))
    return STATUSES.get(key(cell), "")


def language(cell: str) -> str:
    if found := LANGUAGES.get(key(cell)) or OTHER_LANGUAGES.get(key(cell)):
        return found
    raise CellError(_("Write nl or en, or leave it empty."))


def whole_number(cell: str, least: int, most: int) -> int:
    cell = "0" if key(cell) in NONE else cell
    cell = "".join(str(unicodedata.decimal(char, char)) for char in cell)
    number = Decimal(cell.replace(",", ".")) if WHOLE.fullmatch(cell) else None
    if number is None or number % 1 or not least <= number <= most:
        raise CellError(
            _("Write a whole number from %(least)d to %(most)d.") % {"least": least, "most": most}
        )
    return int(number)


def degrees(cell: str) -> float | None:
    number = cell.replace(",", ".").replace("−", "-")
    if cell and not re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", number):
        raise CellError(_("Write both lat and lon in decimal degrees, such as 52.0886 and 5.1174."))
    return float(number) if cell else None


def airport(cell: str, airports: Iterable[Airport]) -> Airport:
    """By a whole name, which may come with other words of its own: "Schiphol Airport (AMS)"."""
    given = set(words(cell)) - AIRPORT_WORDS
    found = []
    for candidate in airports:
        if cell.upper() == candidate.code:
            return candidate
        spellings = [candidate.code, candidate.name, *candidate.aliases.split(",")]
        names = [set(words(spelling)) - AIRPORT_WORDS for spelling in spellings]
        if given <= set().union(*names) and any(name and name <= given for name in names):
            found.append(candidate)
    if len(found) != 1:
        raise CellError(
            _("Write one of %(codes)s, or have an administrator add the airport.")
            % {"codes": ", ".join(candidate.code for candidate in found or airports)}
        )
    return found[0]


def promise(cell: str, classes: list[str]) -> str:
    by_key = {key(name): name for name in classes}
    if cell in classes:
        return cell
    if found := by_key.get(key(cell)) or by_key.get(CLASSES.get(key(cell), "?")):
        return found
    raise CellError(_("Write one of %s.") % ", ".join(map(str.capitalize, classes)))
