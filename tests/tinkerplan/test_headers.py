import pytest
from django.db import OperationalError
from django.test import Client
from django.urls import reverse

from tests.factories import make_user
from tests.pages import client_for, text
from tinkerplan.broker.headers import tile_origins
from tinkerplan.broker.models import Broker


def policy(response):
    parts = (part.split() for part in response["Content-Security-Policy"].split(";"))
    return {name: set(values) for name, *values in parts}


def test_every_answer_has_the_policy_and_only_static_files_are_kept(db, monkeypatch):
    client = client_for("service")
    client.raise_request_exception = False
    Broker.objects.update_or_create(defaults={"tile_url": "https://tiles.example/{z}/{x}/{y}"})
    answers = [client.get(url) for url in ("/bookings/", "/", "/settings/", "/none", "/api/v1/")]
    assert policy(answers[0])["img-src"] == {"'self'", "data:", "https://tiles.example"}
    assert answers[0]["Content-Security-Policy"].count("tiles.example") == 1
    answers.append(client.get("/", headers={"Host": "wrong.example"}))

    def down():
        raise OperationalError

    monkeypatch.setattr(Broker, "load", down)
    answers.append(client.get("/"))
    assert [answer.status_code for answer in answers] == [200, 302, 403, 404, 401, 400, 500]
    for answer in answers:
        rules = policy(answer)
        assert rules["default-src"] == rules["frame-ancestors"] == rules["base-uri"] == {"'none'"}
        assert rules["script-src"] == rules["form-action"] == {"'self'"}
        assert "unsafe" not in answer["Content-Security-Policy"]
        assert "camera=()" in answer["Permissions-Policy"]
        assert "no-store" in answer["Cache-Control"]
    static = client.get("/static/tinkerplan/app.css")
    assert "no-store" not in static["Cache-Control"]
    assert static.getvalue()


@pytest.mark.parametrize(
    ("url", "origins"),
    [
        ("", []),
        ("https://{s}.T.example/{z}?key=a;b", [f"https://{s}.t.example" for s in "abc"]),
        ("http://localhost:81/{z}", ["http://localhost:81"]),
        ("https://café.example/{z}", ["https://xn--caf-dma.example"]),
        ("https://a.example; script-src */{z}", []),
        ("https://[/{z}", []),
    ],
)
def test_only_the_origin_of_the_tiles_enters_the_policy(url, origins):
    assert tile_origins(url) == origins


def test_an_oversized_form_is_told_what_was_too_much(db):
    make_user("admin")
    client, url = Client(enforce_csrf_checks=True), reverse("accounts:login")
    client.get(url)
    for data, cause in (
        ({"row": range(1001)}, "more than 1000 fields"),
        ({"note": "x" * 3_000_000}, "more than 2.5 MB of text"),
    ):
        answer = client.post(url, data)
        assert answer.status_code == 400
        assert cause in text(answer)
