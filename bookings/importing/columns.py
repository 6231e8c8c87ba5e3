"""The columns that a file may have, and what people call them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

from bookings.importing.dates import PATTERN

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Column(NamedTuple):
    name: str
    dutch: str
    meaning: "StrOrPromise"
    synonyms: str = ""


ADULTS = ("adults", "volwassenen", "aantal volwassenen")
COLUMNS = [
    Column(
        "reference",
        "Boekingsnummer",
        _("Your number for the booking. A known reference updates that booking."),
        "ref, booking, booking ref, booking reference, booking number, booking no, booking id, "
        "reference number, order number, order id, referentie, referentienummer, boekingsnr, "
        "boeking, reserveringsnummer, ordernummer, bestelnummer, ritnummer, ritnr",
    ),
    Column(
        "status",
        "Status",
        _("Cancelled or Active. Empty leaves it as it is."),
        "booking status, order status, boekingsstatus",
    ),
    Column("cancelled", "Geannuleerd", _("Yes or a date cancels it."), "canceled, annulering"),
    Column(
        "direction",
        "Richting",
        _("To or Back (Heen or Terug)."),
        "heen/terug, heen of terug, to/back, to/from, reisrichting",
    ),
    Column(
        "airport",
        "Luchthaven",
        _("Its code or name: AMS, Schiphol."),
        "airport code, airport name, iata, vliegveld, luchthavencode",
    ),
    Column(
        "flight",
        "Vluchtnummer",
        _("The flight number."),
        "flight number, flight no, flight nr, vlucht, vluchtnr",
    ),
    Column(
        "flight_time",
        "Vluchttijd",
        _("Departure (To) or landing (Back): 14-3-2028 09:40, or 09:40 beside a date column."),
        "flight date time, flight date and time, time of flight, tijd vlucht, vluchttijdstip, "
        "vluchtdatum en tijd",
    ),
    Column(
        "flight_date",
        "Vluchtdatum",
        _("The flight's date, if it has a column of its own."),
        "date of flight, datum vlucht",
    ),
    Column("intercontinental", "Intercontinentaal", _("Yes or no. Empty is no."), "long haul, ica"),
    Column(
        "airport_time",
        "Tijd op luchthaven",
        _("When to be at the airport, or to leave it. Overrides the flight's time."),
        "time at airport, luchthaventijd, tijd luchthaven, tijd op vliegveld",
    ),
    Column(
        "airport_date",
        "Datum op luchthaven",
        _("The airport time's date, if it has a column of its own."),
        "date at airport, luchthavendatum, datum luchthaven",
    ),
    Column("date", "Datum", _("The date of a time that has no other."), "travel date, reisdatum"),
    Column(
        "name",
        "Naam",
        _("The customer."),
        "customer, customer name, full name, passenger name, last name, surname, klant, "
        "klantnaam, naam klant, achternaam",
    ),
    Column("first_name", "Voornaam", _("Put before the name."), "initials, voorletters"),
    Column("name_prefix", "Tussenvoegsel", _("Put between the two: van, de."), "tussenvoegsels"),
    Column(
        "phone",
        "Telefoon",
        _("With a country code, unless it is Dutch or Belgian."),
        "telephone, telephone number, phone number, mobile, mobile number, mobile phone, tel, "
        "telnr, telefoonnummer, telefoonnr, mobiel, mobiel nummer, gsm",
    ),
    Column(
        "email", "E-mail", _("The customer's e-mail address."), "email address, e-mailadres, mail"
    ),
    Column("language", "Taal", _("Dutch or English: nl, en."), "lang, locale"),
    Column(
        "address",
        "Adres",
        _("The street, with the house number unless that has a column of its own."),
        "street, street address, street name, straat, straatnaam, straat en huisnummer",
    ),
    Column("house_number", "Huisnummer", _("Put after the street."), "house no, huisnr"),
    Column(
        "house_suffix",
        "Toevoeging",
        _("Put after the house number."),
        "addition, huisnummertoevoeging, toev, huisletter",
    ),
    Column(
        "postcode",
        "Postcode",
        _("Dutch (3511 AB) or Belgian (B-2000)."),
        "postal code, zip, zip code, pc",
    ),
    Column(
        "city",
        "Plaats",
        _("The town. Its centre is used where there is no postcode."),
        "town, woonplaats, plaatsnaam, stad",
    ),
    Column("lat", "Breedtegraad", _("Latitude. With lon, it overrides the address."), "latitude"),
    Column("lon", "Lengtegraad", _("Longitude."), "longitude, lng, long"),
    Column(
        "passengers",
        "Aantal personen",
        _("How many people travel."),
        "pax, persons, people, number of passengers, number of persons, travellers, personen, "
        "pers, passagiers, aantal passagiers, reizigers, aantal reizigers, " + ", ".join(ADULTS),
    ),
    Column("children", "Kinderen", _("Added to the passengers."), "kids, aantal kinderen"),
    Column("infants", "Baby's", _("Added to the passengers."), "babies, aantal baby's"),
    Column(
        "luggage",
        "Bagage",
        _("In luggage units (LU). Write 0 for none."),
        "lu, luggage units, luggage (LU), baggage, bagage (LU), bagage-eenheden",
    ),
    Column(
        "large",
        "Grote koffers",
        _("Pieces of large luggage, or suitcases of no stated size, 4 LU each."),
        "large bags, bags large, large luggage, luggage large, large suitcases, groot, "
        "grote bagage, bagage groot, koffers groot, koffers, aantal koffers, ruimbagage, "
        "suitcases, bags, checked bags",
    ),
    Column(
        "medium",
        "Middelgrote koffers",
        _("Pieces of medium luggage, 3 LU each."),
        "medium bags, bags medium, medium luggage, luggage medium, medium suitcases, middel, "
        "middelgroot, middelgrote bagage, bagage middel, koffers middel",
    ),
    Column(
        "small",
        "Kleine koffers",
        _("Pieces of small luggage, 2 LU each."),
        "small bags, bags small, small luggage, luggage small, small suitcases, hand luggage, "
        "klein, kleine bagage, bagage klein, koffers klein, handbagage",
    ),
    Column(
        "special",
        "Speciale bagage",
        _("Pieces of special luggage, 4 LU each."),
        "special bags, bags special, special luggage, luggage special, speciaal, "
        "bagage speciaal, bijzondere bagage",
    ),
    Column(
        "class",
        "Klasse",
        _("The promise: Economic, Comfort or one of your own."),
        "promise, service class, travel class, reisklasse",
    ),
    Column(
        "notes",
        "Opmerkingen",
        _("For the driver."),
        "note, remarks, remark, comments, comment, driver notes, opmerking, notities, "
        "bijzonderheden",
    ),
    Column(
        "booked_at",
        "Boekingsdatum",
        _("When a new booking was made, for its discount. Empty is today."),
        "booking date, booked on, date booked, order date, created, created at, geboekt op, "
        "besteldatum, aangemaakt op",
    ),
]

TIMES = ("flight_time", "airport_time", "flight_date", "airport_date")
MORE_PEOPLE = ("children", "infants")
ORDINARY_BAGS = ("large", "medium", "small")
# A new booking needs one column from each group.
NEEDED = [
    ("reference",),
    ("direction",),
    ("airport",),
    TIMES,
    ("postcode", "city", "lat"),
    ("passengers",),
    ("luggage", *ORDINARY_BAGS),
    ("class",),
]
# These mean nothing without one of the others.
GOES_WITH = {
    "lat": ("lon",),
    "lon": ("lat",),
    "date": TIMES,
    "first_name": ("name",),
    "name_prefix": ("name",),
    "house_number": ("address",),
    "house_suffix": ("address",),
    "special": ORDINARY_BAGS,
    **dict.fromkeys(MORE_PEOPLE, ("passengers",)),
}
# Where a file lacks one of these, the user may give one value for all its new bookings.
FIXABLE = ("direction", "airport", "passengers", "luggage", "class", "intercontinental", "language")
# What a file of refused rows has in front of the original's columns.
ADDED = ("import_row", "import_problem")
# How a column's dates or times are written: "Date (dd-mm-yyyy)", "Flight time UTC".
HOW = re.compile(rf"{PATTERN.pattern}|\b(hh?|uu)\W?mm\b|(?<![a-z])(utc|gmt)\s*\)?$", re.I)


def words(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.casefold())


@lru_cache(maxsize=1024)
def key(text: str) -> str:
    return "".join(words(text))


NAMES = {
    key(spelling): column.name
    for column in COLUMNS
    for spelling in (column.name, column.dutch, *column.synonyms.split(","))
    if spelling
}


def recognised(titles: list[str]) -> list[str]:
    """Each title's column, or nothing."""
    names = [NAMES.get(key(title)) or NAMES.get(key(HOW.sub("", title)), "") for title in titles]
    # Beside "Passengers", children may or may not be counted in.
    of_adults = not set(map(key, ADULTS)).isdisjoint(map(key, titles))
    return [name if of_adults or name not in MORE_PEOPLE else "" for name in names]


def count_known(cells: Iterable[str]) -> int:
    return len({NAMES[name] for name in map(key, cells) if name in NAMES})
