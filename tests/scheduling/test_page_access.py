"""Every address of the board, the portal and the desk against every role."""

import pytest
from django.test import Client
from django.urls import reverse

from scheduling.board.urls import urlpatterns as board
from scheduling.desk.urls import urlpatterns as desk
from scheduling.plans.models import Run
from scheduling.portal.urls import urlpatterns as portal
from tests.factories import make_carrier
from tests.pages import DAY, client_for, make_pair, plan, text

pytestmark = pytest.mark.django_db

PARTS = {"board": board, "desk": desk, "portal": portal}
ALLOWED = {
    "admin": {"board", "desk"},
    "planner": {"board", "desk"},
    "service": {"desk"},
    "carrier": {"portal"},
}
ACTIONS = {"board:plan", "board:publish", "desk:told"}


def addresses():
    values = {"day": DAY, "version": 1}
    for part, patterns in PARTS.items():
        for pattern in patterns:
            name = f"{part}:{pattern.name}"
            url = reverse(name, kwargs={key: values[key] for key in pattern.pattern.converters})
            yield part, "post" if name in ACTIONS else "get", url


@pytest.mark.parametrize("role", ALLOWED)
def test_roles(role):
    carrier = make_carrier()
    make_pair()
    plan()
    client = client_for(role, carrier if role == "carrier" else None)
    for part, method, url in addresses():
        status = getattr(client, method)(url).status_code
        assert status in ((200, 302) if part in ALLOWED[role] else (403,)), url
    assert Run.objects.count() == (2 if "board" in ALLOWED[role] else 1)


def test_visitor_must_log_in():
    client_for("admin")
    for _, method, url in addresses():
        assert getattr(Client(), method)(url).url.startswith(reverse("accounts:login")), url


@pytest.mark.parametrize("name", sorted(ACTIONS))
def test_a_link_changes_nothing(name):
    assert client_for("planner").get(reverse(name, args=[DAY])).status_code == 405


@pytest.mark.parametrize("day", ["2031-02-30", "0001-01-01", "9999-12-31"])
def test_impossible_day(day):
    client = client_for("planner")
    assert client.get(reverse("board:day", args=[day])).status_code == 404
    response = client.get(reverse("board:go"), {"date": day}, follow=True)
    assert f"“{day}” is not a date" in text(response)


@pytest.mark.parametrize(
    ("role", "go", "view"),
    [
        ("planner", "board:go", "board:day"),
        ("service", "desk:today", "desk:day"),
        ("carrier", "portal:today", "portal:day"),
    ],
)
def test_go_to_a_date(role, go, view):
    assert client_for(role).get(reverse(go), {"date": DAY}).url == reverse(view, args=[DAY])
