"""Help for the tests of the board, the portal and the desk."""

import html
import re
from datetime import date

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from scheduling.plans.runs import plan_days
from tests.factories import MAARSSEN, UTRECHT, make_booking, make_user

DAY = date(2031, 3, 12)
HOSTILE = "<img src=x onerror=alert(1)></script>\"'"


def client_for(role, carrier=None):
    client = Client()
    client.user = make_user(role, carrier)
    client.force_login(client.user)
    return client


def plan(day=DAY, publish=False):
    (run,) = plan_days([day], publish=publish)
    assert run.plan, run.error
    run.plan.refresh_from_db()
    return run.plan


def make_pair(day=DAY, hour=8, **fields):
    """Two bookings that share a ride: the first is picked up earlier than it would be alone."""
    time = f"{day}T{hour:02}:00"
    return (
        make_booking(time, at=UTRECHT, **{"name": "Anna Eerst", "city": "Utrecht", **fields}),
        make_booking(time, at=MAARSSEN, **{"name": "Bram Daarna", "city": "Maarssen", **fields}),
    )


def text(response):
    """What a reader sees on the page."""
    return words(response.content.decode())


def text_when_loaded(client, url):
    """With the parts that the page fetches afterwards."""
    page = client.get(url)
    parts = re.findall(r'hx-get="([^"]+)" hx-trigger="load,', page.text)
    return " ".join(map(text, [page, *map(client.get, parts)]))


def words(markup):
    body = re.sub(r"(?s)<script.*?</script>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def queries(client, url):
    client.get(url)  # The first visit makes the settings rows.
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def log_in(page, live_server, client):
    session = client.cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
