"""From a postcode and a town to coordinates, without guessing."""

import re
from statistics import median
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.models import Precision
from tinkerplan.geo.postcodes import Place, in_town, with_postcode
from tinkerplan.wording.sentences import translated

POSTCODE = re.compile(r"(NL|BE?)?[\s-]*([0-9]{4})[\s-]*([A-Z]{2})?")
# People name the municipality or the city next door; further off, one of the two is wrong.
CONTRADICTION_KM = 15
FAR = gettext_noop("The postcode is in %(actual)s, far from %(town)s. Correct one of the two.")
# Postcodes of one name with a wider gap between them are different towns.
SAME_TOWN_KM = 12


class Location(NamedTuple):
    lat: float
    lon: float
    precision: Precision
    country: str = ""
    # Why a planner should check it.
    doubt: str = ""


class PlaceError(ValueError):
    """Says why there is no single place, and what to do. `part` is the one to mend."""

    def __init__(self, part: Literal["postcode", "town"], message: str) -> None:
        super().__init__(message)
        self.part = part


def locate(postcode: str, town: str) -> Location | None:
    """Like `find_centre`, with None in place of the reason."""
    try:
        return find_centre(postcode, town)
    except PlaceError:
        return None


def find_location(postcode: str, town: str) -> Location:
    """Like `find_centre`, but a doubt is a PlaceError too."""
    centre = find_centre(postcode, town)
    if centre.doubt:
        raise PlaceError("postcode", translated(centre.doubt))
    return centre


def find_centre(postcode: str, town: str) -> Location:
    """The postcode's centre, with a doubt if the town is elsewhere; else the town's centre.

    Raises PlaceError.
    """
    postcode, town = postcode.strip(), town.strip()
    countries, digits = read_postcode(postcode)
    areas = [area for country in countries if (area := with_postcode(country, digits))]
    named = in_town(town)
    if areas:
        return _postcode_centre(areas, named, town)
    if named := [place for place in named if place.country in countries]:
        return _town_centre(named)
    if postcode and town:
        message = _("Neither this postcode nor the town is known. Check both, or give coordinates.")
    elif postcode:
        message = _("This postcode is not known. Check it, or add the town.")
    elif town:
        raise PlaceError("town", _("This town is not known. Check it, or add the postcode."))
    else:
        message = _("Give a postcode or a town.")
    raise PlaceError("postcode", message)


def town_of(postcode: str) -> str:
    """Empty if the postcode is not known, or is in both countries."""
    try:
        countries, digits = read_postcode(postcode.strip())
    except PlaceError:
        return ""
    areas = [area for country in countries if (area := with_postcode(country, digits))]
    return areas[0][0].town if len(areas) == 1 else ""


def tidy_postcode(postcode: str) -> str:
    """A Dutch postcode as it is officially written; any other as it came."""
    match = POSTCODE.fullmatch(postcode.strip().upper())
    return f"{match[2]} {match[3]}" if match and match[3] else postcode.strip()


def full_dutch_postcode(postcode: str) -> str:
    """As 3511AB, or empty if it is anything else."""
    match = POSTCODE.fullmatch(postcode.strip().upper())
    return match[2] + match[3] if match and match[3] else ""


def read_postcode(postcode: str) -> tuple[list[str], str]:
    """The countries that it can be in, and its digits."""
    if not postcode:
        return ["NL", "BE"], ""
    match = POSTCODE.fullmatch(postcode.upper())
    if not match or (match[3] and match[1] in ("B", "BE")):
        raise PlaceError(
            "postcode",
            _(
                "This is not a Dutch or Belgian postcode. Write it as 3511 AB or B-2000, "
                "or give coordinates."
            ),
        )
    prefix, digits, letters = match.groups()
    if letters or prefix == "NL":
        return ["NL"], digits
    return (["BE"] if prefix else ["NL", "BE"]), digits


def _postcode_centre(areas: list[list[Place]], named: list[Place], town: str) -> Location:
    doubt = ""
    if named:
        fitting = [area for area in areas if any(place in named for place in area)] or [
            area
            for area in areas
            if any(crow_km(area[0], place) <= CONTRADICTION_KM for place in named)
        ]
        if not fitting:
            # The town still tells which country's postcode is meant.
            countries = {place.country for place in named}
            fitting = [area for area in areas if area[0].country in countries] or areas
            doubt = FAR % {"actual": " or ".join(a[0].town for a in fitting), "town": town[:80]}
            if len(fitting) > 1:
                raise PlaceError("postcode", translated(doubt))
        areas = fitting
    if len(areas) > 1:
        raise PlaceError(
            "postcode",
            _(
                "This postcode is both %(dutch)s (NL) and %(belgian)s (BE). "
                "Add the town, the two letters, or NL- or B- in front."
            )
            % {"dutch": areas[0][0].town, "belgian": areas[1][0].town},
        )
    place = areas[0][0]
    if place.country == "BE":
        # A Belgian postcode covers several villages, each with a centre of its own.
        place = next((village for village in areas[0] if village in named), place)
    return Location(place.lat, place.lon, Precision.POSTCODE, place.country, doubt)


def _town_centre(named: list[Place]) -> Location:
    towns: list[list[Place]] = []
    for place in named:
        near = [t for t in towns if any(crow_km(place, other) <= SAME_TOWN_KM for other in t)]
        towns = [t for t in towns if t not in near]
        towns.append([*(other for t in near for other in t), place])
    if len(towns) > 1:
        raise PlaceError(
            "town",
            _("Several places have this name (%(postcodes)s). Give the right postcode.")
            % {"postcodes": ", ".join(f"{t[0].country}-{t[0].postcode}" for t in towns)},
        )
    lat, lon = median(place.lat for place in named), median(place.lon for place in named)
    return Location(round(lat, 4), round(lon, 4), Precision.TOWN, named[0].country)
