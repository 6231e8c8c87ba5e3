"""From one cell's text to its value. Each function raises CellError with the remedy."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal

import phonenumbers
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from bookings.importing.columns import key, words
from bookings.importing.errors import CellError
from bookings.models import Airport, Direction, Promise

TO = ["to", "toairport", "outbound", "outward", "departure", "heen", "heenreis", "naar", "vertrek"]
BACK = ["back", "from", "fromairport", "inbound", "return", "arrival"]
BACK += ["terug", "terugreis", "retour", "aankomst"]
DIRECTIONS = dict.fromkeys(TO, Direction.TO) | dict.fromkeys(BACK, Direction.BACK)
YES_NO = dict.fromkeys(["yes", "y", "ja", "j", "true", "waar", "1", "x"], True)
YES_NO |= dict.fromkeys(["no", "n", "nee", "false", "onwaar", "0"], False)
CLASSES = {"economy": "economic", "economisch": "economic"}
AIRPORT_WORDS = {"airport", "luchthaven", "vliegveld", "flughafen", "aeroport", "international"}

ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d+", re.I)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def text(cell: str, most: int, lines: bool = False) -> str:
    if CONTROL.search(cell):
        raise CellError(_("This holds a character that cannot be shown. Type it again."))
    cell = "\n".join(cell.splitlines()) if lines else " ".join(cell.split())
    if len(cell) > most:
        raise CellError(_("Shorten this to %(most)d characters.") % {"most": most})
    return cell


def reference(cell: str, most: int) -> str:
    if not cell:
        raise CellError(_("Give each booking a reference of its own."))
    _check_not_rounded(cell)
    return text(cell, most)


def direction(cell: str) -> Direction:
    if key(cell) not in DIRECTIONS:
        raise CellError(_("Write To or Back."))
    return DIRECTIONS[key(cell)]


def yes_no(cell: str) -> bool:
    if cell and key(cell) not in YES_NO:
        raise CellError(_("Write yes or no."))
    return YES_NO.get(key(cell), False)


def whole_number(cell: str, least: int, most: int) -> int:
    # Not three zeros: 1.000 may be a thousand.
    fits = re.fullmatch(r"[0-9]{1,9}([.,]00?)?|[0-9]([.,][0-9]{1,9})?[Ee]\+0[0-3]", cell)
    number = Decimal(cell.replace(",", ".")) if fits else None
    if number is None or number % 1 or not least <= number <= most:
        raise CellError(
            _("Write a whole number from %(least)d to %(most)d.") % {"least": least, "most": most}
        )
    return int(number)


def degrees(cell: str, most: int) -> float:
    number = cell.replace(",", ".").replace("−", "-")
    if not re.fullmatch(r"[+-]?[0-9]+(\.[0-9]+)?", number) or abs(float(number)) > most:
        raise CellError(_("Write both lat and lon in decimal degrees, such as 52.0886 and 5.1174."))
    return float(number)


def flight_number(cell: str, most: int) -> str:
    return text("".join(cell.upper().split()), most)


def email(cell: str, most: int) -> str:
    try:
        if cell:
            validate_email(cell)
    except ValidationError:
        raise CellError(_("Write one e-mail address, or leave it empty.")) from None
    return text(cell, most)


def phone(cell: str, country: str) -> str:
    """In international form. Without a country code it is tried as the home country's first."""
    if not cell:
        return ""
    cell = " ".join(cell.split())
    # A spreadsheet's number is good as long as every digit is there: 6.12345678E+08.
    if number_cell := re.fullmatch(r"([0-9])[.,]([0-9]+)E\+([0-9]{2})", cell, re.I):
        first, rest, power = number_cell.groups()
        cell = first + rest if len(rest) == int(power) else cell
    _check_not_rounded(cell)
    cell = re.sub(r"^([0-9]+)[.,]00?$", r"\1", cell)
    numbers = []
    # The library would dial letters as on a keypad.
    if not any(map(str.isalpha, cell)):
        for region in ("BE", "NL") if country == "BE" else ("NL", "BE"):
            with suppress(phonenumbers.NumberParseException):
                numbers.append(phonenumbers.parse(cell, region))
                if phonenumbers.is_valid_number(numbers[-1]):
                    return _international(numbers[-1])
    # A mobile range that is newer than the library's list.
    for number in numbers:
        if re.fullmatch(r"\+316[0-9]{8}", _international(number)):
            return _international(number)
    raise CellError(
        _("Write one phone number, such as 0612345678 or +32470123456, or leave it empty.")
    )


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


def promise(cell: str, promises: Mapping[str, Promise]) -> Promise:
    """`promises` are the current ones, by name."""
    by_key = {key(name): row for name, row in promises.items()}
    found = promises.get(cell) or by_key.get(key(cell)) or by_key.get(CLASSES.get(key(cell), "?"))
    if not found:
        raise CellError(_("Write one of %s.") % ", ".join(map(str, promises.values())))
    return found


def _international(number: phonenumbers.PhoneNumber) -> str:
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)


def _check_not_rounded(cell: str) -> None:
    if ROUNDED.fullmatch(cell):
        raise CellError(
            _("A spreadsheet has rounded this number. Make the column text and enter it again.")
        )
