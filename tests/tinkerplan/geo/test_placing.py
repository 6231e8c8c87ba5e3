from datetime import timedelta

import pytest
from django.db.models import F

from bookings.drafting import Drafter
from tests.factories import make_order
from tests.stand_ins.web import FAULTS
from tinkerplan.geo import geocoding
from tinkerplan.geo.locate import PlaceError, locate
from tinkerplan.geo.models import GeocoderAnswer
from tinkerplan.geo.placing import Address, Locator
from tinkerplan.geo.streets import read_street

HOUSE, ANNEXE, OTHER = (52.0901, 5.1201), (52.0902, 5.1203), (52.0951, 5.1101)
HAGUE, HENGELO, BERGEN = (52.08, 4.31), (52.26, 6.79), (52.67, 4.7)
HOME = Address("Voorbeeldstraat 12", "3511 AB", "Utrecht")


@pytest.fixture
def register(pdok):
    pdok.add("Voorbeeldstraat", 12, "3511AB", "Utrecht", ANNEXE, "A")
    pdok.add("Voorbeeldstraat", 12, "3511AB", "Utrecht", HOUSE)
    pdok.add("Burgemeester Fabelweg", 7, "3511CD", "Utrecht", OTHER)
    pdok.add("Voorbeeldstraat", 12, "2511AA", "'s-Gravenhage", HAGUE)
    pdok.add("Proeflaan", 1, "7551AA", "Hengelo", HENGELO)
    pdok.add("Dubbelweg", 2, "1861AA", "Bergen", BERGEN)
    pdok.add("Dubbelweg", 2, "5854AA", "Bergen", (51.6, 6.03))
    return pdok


def find(*address):
    return Locator().find(Address(*address))


@pytest.mark.parametrize(
    ("line", "read"),
    [
        ("Dorpsstraat 12", ("Dorpsstraat", 12, "")),
        ("Dorpsstraat12a", ("Dorpsstraat", 12, "a")),
        ("Dorpsstraat 12e", ("Dorpsstraat", 12, "e")),
        ("Dorpsstraat 12-3", ("Dorpsstraat", 12, "3")),
        ("Dorpsstraat, nr. 12 bis", ("Dorpsstraat", 12, "bis")),
        ("Dorpsstraat 12, 2e etage", ("Dorpsstraat", 12, "2eetage")),
        ("2e Jan Steenstraat 15-III", ("2e Jan Steenstraat", 15, "iii")),
        ("Plein 1944 12", ("Plein 1944", 12, "")),
        ("Laan 1940-1945 3", ("Laan 1940-1945", 3, "")),
        ("Plein '40-'45 3", ("Plein '40-'45", 3, "")),
        ("Hoofdweg 1944", ("Hoofdweg", 1944, "")),
        ("5 Meilaan 12", ("5 Meilaan", 12, "")),
        ("12 Dorpsstraat", ("Dorpsstraat", 12, "")),
        ("12 bis", ("", 12, "bis")),
        ("Dorpsstraat", None),
    ],
)
def test_reads_the_house_number(line, read):
    assert read_street(line) == read


@pytest.mark.parametrize(
    ("address", "at", "doubt"),
    [
        (HOME, HOUSE, ""),
        (("voorbeeldstr. 12 a", "3511ab", ""), ANNEXE, ""),
        (("Vorbeeldstraat 12-3", "3511 AB", "Utrecht"), HOUSE, ""),
        (("12", "3511 AB", ""), HOUSE, ""),
        (("Fabelweg 7", "3511 CD", "Utrecht"), OTHER, ""),
        (("Burg. Fabelweg 7", "3511", "Utrecht"), OTHER, ""),
        (('Voorbeeldstraat: "12"', "", "Den Haag"), HAGUE, ""),
        (("Proeflaan 1", "", "Hengelo"), HENGELO, ""),
        (("Dubbelweg 2", "1861 AA", "Bergen"), BERGEN, ""),
        (("Voorbeeldstraat 12", "3511 BA", "Utrecht"), HOUSE, "the postcode is 3511 AB"),
        (("Kerkstraat 12", "3511 AB", "Utrecht"), HOUSE, "the street is Voorbeeldstraat"),
        (("Voorbeeldstraat 12", "3511 AB", "Den Haag"), HOUSE, "in Utrecht, far from Den Haag"),
    ],
)
def test_finds_the_house(register, address, at, doubt):
    found = find(*address)
    assert (found[:2], found.precision, found.country) == (at, "address", "NL")
    assert doubt in found.doubt
    assert bool(doubt) == bool(found.doubt)


@pytest.mark.parametrize(
    "address",
    [
        ("Voorbeeldstraat 14", "3511 AB", "Utrecht"),
        ("Voorbeeldlaan 12", "", "Utrecht"),
        ("Voorbeeldstraat 12", "", "Delft"),
        ("Voorbeeldstraat 12", "3511 ZZ", "Den Haag"),
        # The other Hengelo.
        ("Proeflaan 1", "7255 AA", "Hengelo"),
    ],
)
def test_a_loose_match_is_not_taken(register, address):
    assert find(*address) == locate(*address[1:])
    assert register.asked


def test_a_house_in_each_of_two_namesakes_is_refused(register):
    with pytest.raises(PlaceError, match="Several places"):
        find("Dubbelweg 2", "", "Bergen")


def test_belgian_addresses_and_those_without_a_number_are_not_sent(register):
    assert find("Voorbeeldstraat 12", "2000", "Antwerpen").precision == "postcode"
    assert find("Voorbeeldstraat", "", "Utrecht").precision == "town"
    with pytest.raises(PlaceError):
        find("Voorbeeldstraat 12", "47533", "Utrecht")
    assert not register.asked


def test_answers_are_kept_and_misses_less_long(register):
    addresses = [HOME, HOME, Address("99", "3511 AB", "")]
    locator = Locator()
    locator.prepare(addresses)
    assert [locator.find(a).precision for a in addresses] == ["address", "address", "postcode"]
    Locator().prepare(addresses)
    assert (len(register.asked), locator.notes) == (2, [])

    GeocoderAnswer.objects.update(fetched_at=F("fetched_at") - timedelta(days=2))
    register.add("Voorbeeldstraat", 99, "3511AB", "Utrecht", OTHER)
    assert [find(*address)[:2] for address in addresses] == [HOUSE, HOUSE, OTHER]
    assert len(register.asked) == 3


def answer(**fields):
    doc = {"postcode": "3511AB", "huisnummer": 12, "centroide_ll": "POINT(5.12 52.09)"}
    return 200, {"response": {"docs": [doc | fields]}}


@pytest.mark.parametrize(
    "fault",
    [
        *FAULTS,
        (200, {"response": {"docs": None}}),
        (200, {"response": {"docs": [7]}}),
        answer(centroide_ll=None),
        answer(centroide_ll="POINT(52.09 5.12)"),
        answer(centroide_ll="POINT(136000 455000)"),
        answer(huisnummer=[12]),
        answer(postcode=3511),
    ],
)
def test_a_failure_falls_back_and_is_not_kept(register, fault, monkeypatch, caplog):
    register.fault = fault
    with monkeypatch.context() as patch:
        patch.setattr(geocoding, "SECONDS", 0.1)
        locator = Locator()
    assert locator.find(HOME).precision == "postcode"
    assert "1 address was not looked up" in locator.notes[0]
    assert "geocoder failed" in caplog.text
    assert "3511" not in caplog.text

    register.fault = None
    assert find(*HOME).precision == "address"


def test_a_server_that_is_down_is_left_alone(register):
    register.fault, locator = "error", Locator()
    locator.prepare(Address(str(number), "3511 AB", "") for number in range(1, 301))
    assert "(HTTP 500), so 300 addresses" in locator.notes[0]
    asked = len(register.asked)
    assert asked < 10
    assert find(*HOME).precision == "postcode"
    assert len(register.asked) == asked


def test_an_address_that_is_no_url(db, settings):
    settings.GEOCODER_URL = "http://"
    locator = Locator()
    assert locator.find(HOME).precision == "postcode"
    assert "not a URL" in locator.notes[0]


@pytest.mark.parametrize("given", [{}, {"lat": 52.09, "lon": 5.12}])
def test_a_postcode_that_contradicts_its_town_is_flagged(db, given):
    lead = Drafter().draft(make_order("A", postcode="3511 AB", city="Groningen", **given)).lead
    assert round(lead.lat, 1) == 52.1
    assert "in Utrecht, far from Groningen" in lead.place_doubt
