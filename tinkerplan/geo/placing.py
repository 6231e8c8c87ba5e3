"""From an address to a place, by the best means that there is."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.geocoding import Geocoder
from tinkerplan.geo.locate import (
    CONTRADICTION_KM,
    Location,
    PlaceError,
    find_centre,
    full_dutch_postcode,
    locate,
    read_postcode,
    tidy_postcode,
)
from tinkerplan.geo.models import Precision
from tinkerplan.geo.pdok import House, Question
from tinkerplan.geo.streets import read_street, similar_streets
from tinkerplan.wording.languages import in_english

# Longer text is no address, and is not sent.
LONGEST = 200


class Address(NamedTuple):
    street: str
    postcode: str
    town: str


class Locator:
    """For one request or one import: it remembers its answers."""

    def __init__(self) -> None:
        self._centre = cache(locate)
        self._geocoder = Geocoder(settings.GEOCODER_URL) if settings.GEOCODER_URL else None

    @property
    def notes(self) -> list[str]:
        """What the user should know about all answers together."""
        if not self._geocoder or not (count := len(self._geocoder.unanswered)):
            return []
        note = ngettext(
            "The geocoder failed (%(cause)s), so %(count)d address was not looked up. "
            "The centre of its postcode or town stands in.",
            "The geocoder failed (%(cause)s), so %(count)d addresses were not looked up. "
            "The centres of their postcodes or towns stand in.",
            count,
        )
        return [note % {"cause": self._geocoder.server.cause, "count": count}]

    def prepare(self, addresses: Iterable[Address]) -> None:
        """Look many up at once. Never call this or `find` inside a transaction."""
        if self._geocoder:
            self._geocoder.look_up(filter(None, map(self._question, addresses)))

    def find(self, address: Address) -> Location:
        """Raises PlaceError."""
        centre = self._centre(address.postcode, address.town)
        if self._geocoder and (question := self._question(address)):
            self._geocoder.look_up([question])
            house = self._geocoder.houses[question]
            if house and _fits(house, question, centre):
                doubt = (centre and centre.doubt) or _doubt(house, question, address)
                return Location(house.lat, house.lon, Precision.ADDRESS, "NL", doubt)
        # Without a centre, this says why.
        return centre or find_centre(address.postcode, address.town)

    def _question(self, address: Address) -> Question | None:
        """None unless it may be a Dutch address with a house number."""
        line, postcode, town = (" ".join(part.split()) for part in address)
        if len(line + town) > LONGEST or not (street := read_street(line.casefold())):
            return None
        try:
            countries, _digits = read_postcode(postcode)
        except PlaceError:
            return None
        centre = self._centre(address.postcode, address.town)
        if "NL" not in ([centre.country] if centre else countries):
            return None
        # Where the two contradict each other, the postcode counts.
        town = "" if centre and centre.doubt else town.casefold()
        postcode = full_dutch_postcode(postcode)
        return Question(street, postcode, town) if postcode or (street.name and town) else None


def _fits(house: House, question: Question, centre: Location | None) -> bool:
    """A house found by its street and town may be in a namesake, far from the postcode."""
    if not centre or centre.precision == Precision.TOWN:
        return True
    by_postcode = question.postcode and house.postcode == question.postcode
    return bool(by_postcode) or crow_km(house, centre) <= CONTRADICTION_KM


@in_english()
def _doubt(house: House, question: Question, address: Address) -> str:
    given = question.postcode or read_postcode(" ".join(address.postcode.split()))[1]
    if house.postcode and not house.postcode.startswith(given):
        doubt = _("Found by its street and town, where the postcode is %s. Check the address.")
        return doubt % tidy_postcode(house.postcode)
    if house.street and not similar_streets(question.street.name, house.street):
        return _("Found by its postcode, where the street is %s. Check the address.") % house.street
    return ""
