"""The `free` service of the PDOK Locatieserver 3.1, over a few made-up houses."""

import re

import pytest

from tests.stand_ins.web import StandIn

PATH = "/bzk/locatieserver/search/v3_1/free"
# Since 3.1, any other parameter is refused.
PARAMETERS = {"q", "fq", "fl", "rows", "start", "sort", "df", "bq", "qf", "lat", "lon", "wt"}


class Pdok(StandIn):
    def __init__(self):
        super().__init__()
        self.docs = []

    def add(self, street, number, postcode, town, at, addition=""):
        doc = {
            "type": "adres",
            "weergavenaam": f"{street} {number}{addition}, {postcode} {town}",
            "straatnaam": street,
            "straatnaam_verkort": street.replace("straat", "str").replace("Burgemeester", "Burg"),
            "huisnummer": number,
            "huis_nlt": f"{number}{addition}",
            "woonplaatsnaam": town,
            "centroide_ll": f"POINT({at[1]} {at[0]})",
        }
        self.docs.append(doc | ({"postcode": postcode} if postcode else {}))

    def answer(self, path, query):
        if path != PATH:
            return 404, b"Not found"
        if query.keys() - PARAMETERS or re.search(r'[":()\[\]{}\\]', query["q"]):
            return 400, {"error": {"msg": "Bad request", "code": 400}}
        words = set(query["q"].lower().split())

        def score(doc):
            text = f"{doc['weergavenaam']} {doc['huisnummer']}".lower()
            return len(words & set(re.findall(r"\w+", text)))

        # As loose as the real one: any word in common makes a hit.
        hits = sorted(filter(score, self.docs), key=score, reverse=True)
        fields = re.split("[ ,]", query["fl"]) if "fl" in query else None
        docs = [
            {name: value for name, value in doc.items() if not fields or name in fields}
            for doc in hits[: int(query.get("rows", 10))]
        ]
        return 200, {"response": {"numFound": len(hits), "start": 0, "docs": docs}}


@pytest.fixture
def pdok(db, settings):
    with Pdok() as server:
        settings.GEOCODER_URL = server.url + PATH
        yield server
