"""Reading the places that a distance table names."""

import re
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from bookings.models import Airport
from carriers.models import Carrier
from scheduling.plans.distances import point_name, postcode_names, row_name
from tinkerplan.geo.locate import POSTCODE, PlaceError, find_location, read_postcode
from tinkerplan.geo.postcodes import with_postcode

DEGREES = r"(-?[0-9]{1,3}[.,][0-9]+)"
COORDINATES = re.compile(rf"\(?{DEGREES}\s*[,; ]\s*{DEGREES}\)?")


class End(NamedTuple):
    name: str
    lat: float
    lon: float


class Ends:
    def __init__(self) -> None:
        self.read = cache(self._read)
        self._named: dict[str, set[End]] = {}
        rows: list[tuple[str, Airport | Carrier]] = [(c.name, c) for c in Carrier.objects.all()]
        rows += [(text, a) for a in Airport.objects.all() for text in (a.code, a.name)]
        for text, row in rows:
            self._named.setdefault(_plain(text), set()).add(End(row_name(row), row.lat, row.lon))

    def _read(self, text: str) -> End:
        """Raises ValueError with the remedy."""
        if named := self._named.get(_plain(text)):
            if len(named) > 1:
                raise ValueError(
                    _("Several airports or carriers have this name. Give coordinates.")
                )
            return next(iter(named))
        if match := COORDINATES.fullmatch(text):
            lat, lon = (float(part.replace(",", ".")) for part in match.groups())
            if abs(lat) > 90 or abs(lon) > 180:
                raise ValueError(_("Write the latitude and then the longitude, in degrees."))
            return End(point_name(lat, lon), lat, lon)
        if POSTCODE.fullmatch(text.upper()):
            return _postcode(text)
        raise ValueError(
            _(
                "Write a postcode, an airport's code, a carrier's name as it is in the settings, "
                "or coordinates such as 52.0886, 5.1174."
            )
        )


def _postcode(text: str) -> End:
    try:
        centre = find_location(text, "")
    except PlaceError:
        countries, digits = read_postcode(text)
        if any(with_postcode(country, digits) for country in countries):
            remedy = _("This postcode is both Dutch and Belgian. Put NL- or B- in front.")
            raise ValueError(remedy) from None
        raise ValueError(_("This postcode is not known. Check it, or give coordinates.")) from None
    return End(postcode_names(text, centre.country)[0], centre.lat, centre.lon)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
