"""The columns that a file may have, and what people call them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Column(NamedTuple):
    name: str
    dutch: str
    meaning: "StrOrPromise"
    synonyms: str = ""


COLUMNS = [
    Column(
        "reference",
        "Boekingsnummer",
        _("Your number for the booking. A known reference updates that booking."),
        "ref, booking, booking reference, booking number, referentie, boekingsnr, boeking",
    ),
    Column("direction", "Richting", _("To or Back (Heen or Terug)."), "heen/terug, to/back"),
    Column(
        "airport",
        "Luchthaven",
        _("Its code or name: AMS, Schiphol."),
        "airport code, vliegveld",
    ),
    Column("flight", "Vluchtnummer", _("The flight number."), "flight number, vlucht, vluchtnr"),
    Column(
        "flight_time",
        "Vluchttijd",
        _("Date and time of departure (To) or landing (Back): 2028-03-14 09:40, 14-3-2028 09:40."),
    ),
    Column(
        "intercontinental",
        "Intercontinentaal",
        _("Yes or no. Empty means no."),
        "long haul, ica",
    ),
    Column(
        "airport_time",
        "Tijd op luchthaven",
        _("Date and time to be at the airport, or to leave it. Overrides the flight's time."),
        "time at airport, luchthaventijd",
    ),
    Column("name", "Naam", _("The customer."), "customer, customer name, klant, klantnaam"),
    Column(
        "phone",
        "Telefoon",
        _("With a country code, unless it is Dutch or Belgian."),
        "telephone, phone number, mobile, tel, telefoonnummer, mobiel, gsm",
    ),
    Column("email", "E-mail", _("The customer's e-mail address."), "email address, e-mailadres"),
    Column("address", "Adres", _("Street and house number."), "street address"),
    Column(
        "postcode",
        "Postcode",
        _("Dutch (3511 AB) or Belgian (B-2000)."),
        "postal code, zip, zip code",
    ),
    Column(
        "city",
        "Plaats",
        _("The town. Its centre is used where there is no postcode."),
        "town, woonplaats, stad",
    ),
    Column("lat", "Breedtegraad", _("Latitude. With lon, it overrides the postcode."), "latitude"),
    Column("lon", "Lengtegraad", _("Longitude."), "longitude, lng"),
    Column(
        "passengers",
        "Aantal personen",
        _("How many people travel."),
        "pax, persons, personen, passagiers, aantal passagiers",
    ),
    Column(
        "luggage",
        "Bagage",
        _("In luggage units: large counts 4, medium 3, small 2, special 4. Write 0 for none."),
        "lu, luggage units, luggage (LU), baggage, bagage-eenheden",
    ),
    Column("class", "Klasse", _("The promise: Economic, Comfort or one of your own."), "promise"),
    Column("notes", "Opmerkingen", _("For the driver."), "note, remarks, comments, opmerking"),
]

# A file needs one column from each group.
NEEDED = [
    ("reference",),
    ("direction",),
    ("airport",),
    ("flight_time", "airport_time"),
    ("postcode", "city", "lat"),
    ("passengers",),
    ("luggage",),
    ("class",),
]


def words(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.casefold())


def key(text: str) -> str:
    return "".join(words(text))


NAMES = {
    key(spelling): column.name
    for column in COLUMNS
    for spelling in (column.name, column.dutch, *column.synonyms.split(","))
    if spelling
}


def count_known(cells: Iterable[str]) -> int:
    return len({NAMES[name] for name in map(key, cells) if name in NAMES})
