from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.pages import HOSTILE, client_for, text
from tests.scheduling.api.calls import refused
from tinkerplan.accounts.models import AuditEntry, Token, User

PAGE = "/settings/tokens/"


def command(*args):
    call_command("api_token", *args, stdout=(out := StringIO()))
    return out.getvalue().strip()


def test_an_administrator_makes_sees_and_revokes_a_token(shop):
    admin = client_for("admin")
    response = admin.post(PAGE, {"name": HOSTILE, "role": "planner"})
    secret, token = response.context["secret"], Token.objects.get(name=HOSTILE)
    assert secret in text(response)
    assert "no-store" in response["Cache-Control"]
    assert b"<img src=x" not in response.content
    stored = [list(model._base_manager.values()) for model in (Token, User, AuditEntry)]
    assert secret[10:] not in str(stored) + text(admin.get(PAGE))

    assert text(admin.get(PAGE)).count("Never") == 2
    assert shop.ok("GET", "", authorization=f"Bearer {secret}")["role"] == "planner"
    assert text(admin.get(PAGE)).count("Never") == 1

    for _ in range(2):
        admin.post(reverse("setup:token_revoke", args=[token.pk]))
    refused(shop("GET", "", authorization=f"Bearer {secret}"), 401)
    entries = AuditEntry.objects.filter(subject_type="accounts.token", user=admin.user)
    actions = [(entry.action, entry.detail["name"]) for entry in entries]
    assert actions == [("added", HOSTILE), ("revoked", HOSTILE)]


def test_the_form_names_what_is_wrong(shop, carrier):
    admin = client_for("admin")
    for fields, wrong in (
        ({"name": "Web shop", "role": "service"}, "name"),
        ({"name": "Firm", "role": "carrier"}, "carrier"),
        ({"name": "Firm", "role": "admin", "carrier": carrier.pk}, "carrier"),
    ):
        assert list(admin.post(PAGE, fields).context["form"].errors) == [wrong]
    assert (Token.objects.count(), User._base_manager.count()) == (1, 2)


def test_a_token_is_not_a_person(shop, client):
    assert client.get(reverse("accounts:login")).url == reverse("setup:first_visit")
    admin = client_for("admin")
    assert "Web shop" not in text(admin.get(reverse("setup:users")))
    assert admin.get(reverse("setup:user", args=[shop.token.user_id])).status_code == 404


def test_the_command(shop, carrier):
    secret = command("create", "Dispatch", "--role=carrier", f"--carrier={carrier.name}")
    assert shop.ok("GET", "", authorization=f"Bearer {secret}")["carrier"] == carrier.name
    command("revoke", "Dispatch")
    command("create", "Dispatch", "--role=service")
    lines = [line.split("\t") for line in command("list").splitlines()]
    assert [(name, used[:4], state) for name, _role, _start, used, state in lines[1:]] == [
        ("Dispatch", "last", "revoked"),
        ("Dispatch", "neve", "works"),
    ]
    for args, words in (
        (("revoke", "Nobody"), "No token"),
        (("create", "X", "--role=carrier", "--carrier=Nobody"), carrier.name),
        (("create", "\udcff", "--role=service"), "name"),
    ):
        with pytest.raises(CommandError, match=words):
            command(*args)
