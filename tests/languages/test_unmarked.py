"""Under a made-up Dutch, whatever still reads as English was not marked."""

import os
import re
import subprocess
import sys
from collections import defaultdict
from itertools import islice

import pytest

from scripts.translating.sources import ROOT
from tests.crawling import ROUTES, address, is_api, page_answers
from tests.factories import make_user
from tests.languages.pseudo import Page, has_disguise, texts, vocabulary, words
from tests.test_permissions import world  # noqa: F401
from tinkerplan.accounts.models import User

# Names in the world's data, and words that Django's own Dutch shares with English.
NOT_ENGLISH = {
    *words("Tinkerplan, AMS Schiphol, The Hague, Taxi, Economic, Comfort, 3511 AB, Google Maps"),
    *words("Dispatch, Web shop, km, do, is, in, of"),
}
# Names as they are edited, keys and titles of columns, and hidden fields. By the page's name.
AS_IT_STANDS = {
    "bookings:import": "status postcode lat luggage large medium small",
    "bookings:upload_columns": "address airport class direction flight intercontinental luggage "
    "name passengers phone postcode reference status",
    "insight:calibration_result": "minutes",
    "insight:lab": "study",
    "setup:airports": "airport antwerp brussels",
    "setup:broker": "current utc english",
    "setup:index": "firm",
    "setup:roads": "from to minutes",
    "setup:tokens": "firm",
    "setup:vehicle_type": "car bus",
    "statements:correct": "token",
    "statements:settle": "version",
}
# Messages to others, and the preview of an upload by an English user.
IN_ANOTHER_LANGUAGE = {"desk:outbox", "desk:text", "desk:text_preview", "bookings:upload"}
ENGLISH_FORMAT = re.compile(r"€\d+\.\d|\d\.\d+\s?(km|%)|\d (Jan|Feb|Mar|Apr|Dec)\b")
FOR_THE_BROWSER = re.compile("data-.*|href|src|action|hx-.*|width|height|min|max|step|value")


@pytest.mark.parametrize("methods", [1, pytest.param(2, marks=pytest.mark.thorough)])
def test_no_page_has_english_or_a_dutch_figure_in_an_attribute(client, world, pseudo, methods):  # noqa: F811
    """With both methods, it also reads what each form says when it is sent empty."""
    arguments, firms, _secrets = world
    users = {"admin": make_user("admin"), "carrier": make_user("carrier", firms["carrier"])}
    User.objects.update(language="nl")
    client.cookies["language"] = "nl"
    english, found, pages = vocabulary() - NOT_ENGLISH, defaultdict(set), 0
    for role, user in users.items():
        user.refresh_from_db()
        client.force_login(user)
        for name, (allowed, *_keys) in ROUTES.items():
            if is_api(name) or role not in allowed or (role != "admin" and "admin" in allowed):
                continue
            url = address(name, arguments, {"lang": "nl"})
            for response in islice(page_answers(client, url), methods):
                assert response.status_code < 500
                # Programs read these. The broker's language is English here.
                if response.get("Content-Type", "").startswith(("text/csv", "text/calendar")):
                    assert name.startswith("customer:") or not has_disguise(response.text), name
                if "html" not in response.get("Content-Type", "") or not response.content:
                    continue
                page, pages = Page(response.text), pages + 1
                read = " ".join(page.read)
                if name not in IN_ANOTHER_LANGUAGE:
                    found[name] |= english.intersection(words(read))
                    kept = (text for page, text in AS_IT_STANDS.items() if name.startswith(page))
                    found[name] -= set(" ".join(kept).split())
                    found[name] |= {match[0] for match in ENGLISH_FORMAT.finditer(read)}
                found[name] |= {
                    f"<{tag} {attribute}={value}>"
                    for tag, attribute, value, kind in page.attributes
                    if FOR_THE_BROWSER.fullmatch(attribute)
                    and kind != "text"
                    and tag != "option"
                    and re.fullmatch(r"-?\d+,\d+", value)
                }
    assert not (left := {name: sorted(some) for name, some in found.items() if some}), str(left)
    assert pages > 100


def test_error_pages_have_no_english(client, db, pseudo):
    client.cookies["language"] = "nl"
    response = client.get("/no/such/page/")
    assert (response.status_code, has_disguise(response.text)) == (404, True)
    assert set(words(" ".join(Page(response.text).read))) == {"tinkerplan"}


def test_no_template_has_bare_words_in_any_branch():
    """Mail too, and the states that the crawl does not reach."""
    tags = re.compile(
        r"(?s){% (blocktranslate|comment).*?{% end\1 %}|{% block \w*class %}.*?{% endblock %}"
        r"|{%.*?%}|{{.*?}}|{#.*?#}"
    )
    found = {
        path.relative_to(ROOT / "templates").as_posix(): bare
        for path in (ROOT / "templates").rglob("*.*")
        if (bare := words(" ".join(Page(tags.sub(" ", path.read_text())).read)))
    }
    # An example of a file.
    assert found == {"setup/roads.html": ["from", "to", "km", "minutes", "ams", "ab"]}


def test_no_script_writes_words_or_has_a_language_of_its_own():
    scripts = [
        path
        for package in ("bookings", "scheduling", "tinkerplan")
        for path in (ROOT / package).rglob("*.js")
    ]
    sentence = re.compile(r"""["`][A-Z][a-z]+ [a-z]+[^"`]*["`]|toLocale(Date)?String\("en""")
    code = {
        path.name: re.sub(r"(?m)//.*|console\..*|/\*.*?\*/", "", path.read_text())
        for path in scripts
    }
    assert len(scripts) > 30
    assert {name: found[0] for name, text in code.items() if (found := sentence.search(text))} == {}


@pytest.mark.thorough
def test_nothing_is_translated_at_import():
    """It would keep the language of the first request, whoever made that."""
    printed = subprocess.check_output(
        [sys.executable, "-m", "tests.languages.importing_all"],
        cwd=ROOT,
        env=os.environ | {"DJANGO_SETTINGS_MODULE": "tinkerplan.settings"},
        text=True,
    )
    # Django translates some of its own, and "min" is only compared with "€".
    assert set(printed.splitlines()) & {text.english for text in texts()} <= {"min"}
