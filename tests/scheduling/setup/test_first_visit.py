from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse

from scheduling.setup import first_visit
from tests.factories import make_booking, make_carrier, make_user
from tinkerplan.accounts.models import User

URL = "/settings/welcome/"


def create(client, token, username="boss"):
    passwords = dict.fromkeys(["password1", "password2"], "a made-up phrase")
    return client.post(URL, {"token": token, "username": username, **passwords})


@pytest.mark.parametrize("url", ["/", "/accounts/login/", "/settings/policy/"])
def test_every_page_leads_to_the_form_which_does_not_give_the_token_away(db, client, url):
    token = first_visit.token()
    response = client.get(url, follow=True)
    assert response.redirect_chain[-1][0] == URL
    assert token not in response.text


def test_other_users_can_still_log_in_without_an_administrator(db, client):
    make_user("planner")
    assert f'href="{URL}"' in client.get(reverse("accounts:login")).text
    make_user("admin")
    assert URL not in client.get(reverse("accounts:login")).text


@pytest.mark.parametrize("token", ["", " ", "wrong", "é"])
def test_a_wrong_token_creates_nobody(db, client, token):
    assert list(create(client, token).context["form"].errors) == ["token"]
    assert not User.objects.exists()


def test_the_token_works_once(db, client):
    token = first_visit.token()
    assert create(client, token).url == reverse("setup:index")
    assert client.get(reverse("setup:index")).status_code == 200
    assert create(Client(), token, "second").url == reverse("home")
    assert list(User.objects.values_list("username", "role")) == [("boss", "admin")]
    User.objects.update(is_active=False)
    assert list(create(Client(), token, "third").context["form"].errors) == ["token"]


def test_visitors_at_the_same_moment_create_one_administrator(transactional_db):
    token, together = first_visit.token(), Barrier(4)

    def visit(number):
        together.wait()
        try:
            return create(Client(), token, f"boss{number}").url
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(visit, range(4))) == ["/", "/", "/", reverse("setup:index")]
    assert User.objects.count() == 1


def test_the_checklist_leads_from_carriers_to_a_first_import(admin, client):
    def next_step():
        step = client.get(reverse("setup:index")).context["next_step"]
        return step and step.url

    assert next_step() == "setup:carrier_add"
    carrier = make_carrier()
    assert next_step() == "setup:carriers"
    make_user("carrier", carrier)
    assert next_step() == "setup:promises"
    client.post(reverse("setup:preset", args=["current"]))
    assert next_step() == "bookings:import"
    make_booking("2028-03-14 07:00")
    assert next_step() is None
