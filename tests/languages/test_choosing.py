from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from bookings.importing import jobs
from tests.bookings.importing.files import table
from tests.factories import make_user
from tests.languages.pseudo import has_disguise
from tinkerplan.accounts.models import User
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.posting import post
from tinkerplan.wording.languages import speaking

pytestmark = pytest.mark.usefixtures("db", "pseudo")
DUTCH = {"Accept-Language": "de, nl-BE;q=0.8, en;q=0.5"}


def language_of(response):
    language = response["Content-Language"]
    assert f'<html lang="{language}' in response.text
    assert has_disguise(response.text) == (language == "nl")
    assert {"Accept-Language", "Cookie"} <= set(response["Vary"].split(", "))
    return language


def test_a_visitor_goes_by_the_link_then_the_cookie_then_the_browser(client):
    user, login = make_user("planner"), reverse("accounts:login")
    assert language_of(client.get(login)) == "en"
    assert language_of(client.get(login, {"lang": "xx"}, headers=DUTCH)) == "nl"
    page = client.get(login, {"next": "/desk/"}, headers=DUTCH)
    assert 'href="?next=%2Fdesk%2F&amp;lang=en"' in page.text
    assert language_of(client.get(login, {"lang": "en"}, headers=DUTCH)) == "en"
    assert language_of(client.get(login, headers=DUTCH)) == "en"

    client.get(login, {"lang": "nl"})
    client.post(login, {"username": user.username, "password": "made-up-password"})
    assert User.objects.get().language == "nl"


def test_a_users_choice_holds_in_any_browser_and_costs_no_query(client):
    client.force_login(make_user("planner"))
    days, queries = reverse("board:days"), {}
    for language, back, goes_to in [("nl", days, days), ("en", "//elsewhere.example/", "/")]:
        answer = client.post(reverse("language"), {"language": language, "next": back})
        assert answer["Location"] == goes_to
        client.cookies.pop("language", None)
        client.get(days)
        with CaptureQueriesContext(connection) as queries[language]:
            assert language_of(client.get(days, headers=DUTCH)) == language
        queries[language] = [
            query["sql"].count('FROM "accounts_user"') for query in queries[language]
        ]
    assert sum(queries["nl"]) == sum(queries["en"]) == 1

    client.post(reverse("language"), {"language": "xx"})
    assert User.objects.get().language == "en"


def test_the_api_speaks_english_to_anyone(client):
    client.cookies["language"] = "nl"
    for path in ("/api/v1/bookings/?lang=nl", "/api/v1/nothing/"):
        answer = client.get(path, headers=DUTCH)
        assert answer.status_code >= 400
        assert answer.json() == type(client)().get(path).json()
        assert not has_disguise(str(answer.json()))


@pytest.mark.parametrize(("brokers", "actors"), [("nl", "en"), ("en", "nl")])
def test_mail_is_in_its_recipients_language(brokers, actors):
    Broker.objects.update_or_create(id=1, defaults={"language": brokers})
    for name, language in [("Nl", "nl"), ("en", "en"), ("new", "")]:
        User.objects.create(
            username=name, email=f"{name}@example.org", language=language, role="admin"
        )
    to = [f"{name}@example.org" for name in ("nl", "en", "new", "firm")]
    with speaking(actors):
        post(to, "mail/trial.txt", {}, topic="t", expires_at=timezone.now() + timedelta(1))
    dutch = {mail.to for mail in Message.objects.all() if has_disguise(mail.subject + mail.body)}
    assert dutch == {to[0], *(to[2:] if brokers == "nl" else [])}


@pytest.mark.parametrize(("uploaders", "workers"), [("nl", "en"), ("en", "nl")])
def test_an_import_is_refused_in_its_uploaders_language(uploaders, workers):
    user = make_user("service")
    User.objects.update(language=uploaders)
    with speaking(workers):
        upload = jobs.receive("made-up.csv", table({"passengers": "0"}).encode(), user)
    upload.refresh_from_db()
    header, row = upload.refused
    assert (has_disguise(str(header)), has_disguise(row[1])) == (False, uploaders == "nl")
