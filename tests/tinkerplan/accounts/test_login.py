import pytest
from django.urls import reverse

from tests.factories import make_user
from tinkerplan.accounts.models import AuditEntry

pytestmark = pytest.mark.django_db


def log_in(client, user, password="made-up-password", **more):
    data = {"username": user.username, "password": password, **more}
    return client.post(reverse("accounts:login"), data)


@pytest.mark.parametrize(
    ("role", "first_page"),
    [
        ("admin", "board:days"),
        ("planner", "board:days"),
        ("service", "desk:today"),
        ("carrier", "portal:today"),
    ],
)
def test_each_role_starts_on_its_own_page(client, role, first_page):
    assert log_in(client, make_user(role)).url == "/"
    assert client.get("/").url == reverse(first_page)


def test_a_wrong_password_is_refused(client):
    assert "correct username and password" in log_in(client, make_user("admin"), "wrong").text


@pytest.mark.parametrize(
    ("asked", "led_to"), [("/desk/", "/desk/"), ("//example.com/", "/"), ("desk", "desk")]
)
def test_login_leads_on_within_this_site_only(client, asked, led_to):
    assert log_in(client, make_user("admin"), next=asked).url == led_to


def test_logging_out_takes_a_post(client):
    client.force_login(make_user("service"))
    assert client.get(reverse("accounts:logout")).status_code == 405
    client.post(reverse("accounts:logout"))
    assert client.get("/").url.startswith(reverse("accounts:login"))


def test_changing_a_password_takes_the_old_one(client):
    user, url = make_user("service"), reverse("accounts:password")
    client.force_login(user)
    new = dict.fromkeys(["new_password1", "new_password2"], "a made-up phrase")
    assert client.post(url, {"old_password": "wrong", **new}).status_code == 200
    client.post(url, {"old_password": "made-up-password", **new})
    user.refresh_from_db()
    assert user.check_password("a made-up phrase")
    assert client.get(url).status_code == 200
    assert AuditEntry.objects.get().action == "password changed"
