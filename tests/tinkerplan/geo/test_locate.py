from types import SimpleNamespace

import pytest

from tinkerplan.geo.distance import crow_km
from tinkerplan.geo.locate import PlaceError, find_location, locate, tidy_postcode, town_of
from tinkerplan.geo.postcodes import places

UTRECHT = (52.089, 5.117)
KURINGEN = (50.944, 5.299)


@pytest.mark.parametrize(
    ("postcode", "town", "at", "precision"),
    [
        ("3511 AB", "", UTRECHT, "postcode"),
        (" 3511ab ", "UTRECHT", UTRECHT, "postcode"),
        ("NL-3511", "", UTRECHT, "postcode"),
        ("3511", "Utrecht", UTRECHT, "postcode"),
        ("3511 BE", "", UTRECHT, "postcode"),
        ("3511 AB", "Wittevrouwen", UTRECHT, "postcode"),
        ("3511", "Kuringen", KURINGEN, "postcode"),
        ("3511", "Hasselt", KURINGEN, "postcode"),
        ("B-3511", "Kuringen", KURINGEN, "postcode"),
        ("be 2000", "Anvers", (51.22, 4.40), "postcode"),
        ("2511 AA", "Den Haag", (52.078, 4.318), "postcode"),
        ("1861", "Bergen", (52.67, 4.70), "postcode"),
        ("", "Den Bosch", (51.70, 5.31), "town"),
        ("", "s hertogenbosch", (51.70, 5.31), "town"),
        ("", "Liege", (50.634, 5.568), "town"),
        ("", "Sint Willebrord", (51.55, 4.59), "town"),
        ("", "Bergen (NH)", (52.67, 4.70), "town"),
        ("", "Zeewolde", (52.33, 5.53), "town"),
        ("0000 AA", "Delft", (52.005, 4.36), "town"),
        # GeoNames has these three tens of kilometres off.
        ("3062 PA", "Rotterdam", (51.92, 4.52), "postcode"),
        ("2324 AA", "", (52.145, 4.47), "postcode"),
        ("7571 AA", "", (52.31, 6.93), "postcode"),
    ],
)
def test_finds(postcode, town, at, precision):
    found = locate(postcode, town)
    assert crow_km(found, SimpleNamespace(lat=at[0], lon=at[1])) < 3
    assert found.precision == precision


@pytest.mark.parametrize(
    ("postcode", "town", "part", "cause"),
    [
        ("3511", "", "postcode", "both Utrecht .NL. and"),
        ("3511", "Nergenshuizen", "postcode", "both Utrecht .NL. and"),
        ("3511", "Bergen", "postcode", "in Utrecht or .*, far from Bergen"),
        ("", "Bergen", "town", "Several places.*NL-18"),
        ("", "Hengelo", "town", "Several places"),
        ("", "Nergenshuizen", "town", "not known"),
        ("1234 AB", "", "postcode", "not known"),
        ("0000 AA", "Antwerpen", "postcode", "Neither"),
        ("47533", "Utrecht", "postcode", "not a Dutch or Belgian"),
        ("B-3511 AB", "", "postcode", "not a Dutch or Belgian"),
        ("", "", "postcode", "Give a postcode or a town"),
    ],
)
def test_names_the_cause_instead_of_guessing(postcode, town, part, cause):
    with pytest.raises(PlaceError, match=cause) as error:
        find_location(postcode, town)
    assert error.value.part == part
    assert locate(postcode, town) is None


@pytest.mark.parametrize(
    ("postcode", "town", "country"),
    [("3511 AB", "Kuringen", "NL"), ("3511", "Groningen", "NL"), ("3511", "Brugge", "BE")],
)
def test_a_contradiction_is_a_doubt_or_an_error(postcode, town, country):
    found = locate(postcode, town)
    assert found[:4] == locate(f"{country}-3511", "")[:4]
    assert f"far from {town}" in found.doubt
    with pytest.raises(PlaceError, match=f"far from {town}"):
        find_location(postcode, town)


def test_every_row_of_the_table_is_found_where_it_is():
    assert len(places()) > 7000
    for place in places():
        assert crow_km(find_location(place.postcode, place.town), place) <= 15, place


def test_a_postcode_names_its_town_only_where_that_is_sure():
    postcodes = "3818 LE", "B-2000", "3511", "", "SW1"
    assert list(map(town_of, postcodes)) == ["Amersfoort", "Antwerpen", "", "", ""]


def test_only_dutch_postcodes_are_respelt():
    assert tidy_postcode("nl-3511ab") == "3511 AB"
    assert tidy_postcode("B-2000") == "B-2000"
