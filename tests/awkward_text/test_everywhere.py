"""Users' text stays text in every page, download and message."""

import re
from collections import defaultdict

import pytest
from playwright.sync_api import expect

from scheduling.telling.sending import send_all
from tests.awkward_text import judging
from tests.awkward_text.filling import COLUMNS, MARKUP, TEMPLATES, fill, mark
from tests.crawling import ROUTES, address, is_api
from tests.pages import client_for, log_in
from tests.stand_ins.smtp import smtp  # noqa: F401
from tests.stand_ins.twilio import twilio  # noqa: F401
from tests.test_permissions import world  # noqa: F401
from tinkerplan.accounts.models import User
from tinkerplan.broker.models import Broker
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message

HEADERS = {"Content-Type", "MIME-Version", "Content-Transfer-Encoding", "Subject", "From", "To"}
HEADERS |= {"Date", "Message-ID", "Auto-Submitted"}
# The drives' dots are on a canvas, under their pins.
POINT_AT_A_DOT = """() => {
  const pin = document.querySelector("#map .pin.stop:not(.airport)").parentNode;
  const { x: clientX, y: clientY } = pin.getBoundingClientRect();
  const move = new MouseEvent("mousemove", { clientX, clientY });
  document.querySelector("#map canvas").dispatchEvent(move);
  return Boolean(document.querySelector(".leaflet-tooltip"));
}"""


@pytest.fixture
def filled(world, smtp, twilio, request):  # noqa: F811
    arguments, firms, _secrets = world
    admin, firm = client_for("admin"), client_for("carrier", firms["carrier"])
    admin.raise_request_exception = firm.raise_request_exception = False
    Broker.load()
    User.objects.filter(pk=admin.user.pk).update(email="admin@example.com")
    return fill(arguments, firms, admin.user, getattr(request, "param", "=")), admin, firm


def visits(arguments, admin, firm):
    """Each page as the administrator or, if it is not theirs, as the carrier. And its downloads."""
    usual = {"q": "§", "first": arguments["day"], "last": arguments["day"]}
    booking = {"booking": arguments["typed_reference"]}
    queries = {
        "board:inspect": [{}, booking, {"drive": 1}],
        "board:places": [booking],
        "desk:lookup": [{"q": MARKUP}, {"q": booking["booking"]}],
        "desk:outbox": [{}, {"other": 1}],
        "portal:day": [{"open": "all"}],
        "bookings:upload_refused": [{}, {"as": "csv"}],
    }
    for name, (allowed, *_keys) in ROUTES.items():
        client = admin if "admin" in allowed else firm
        # The API sends only JSON.
        if not is_api(name):
            url = address(name, arguments)
            for query in queries.get(name, [usual]):
                yield name, client.get(url, query)


@pytest.mark.parametrize(
    "filled",
    ["=", *(pytest.param(s, marks=pytest.mark.thorough) for s in ("javascript:", "\t+", "-", "@"))],
    indirect=True,
)
def test_pages_downloads_and_messages(filled, smtp, twilio):  # noqa: F811
    send_all()
    deliver_due()
    sent = Message.objects.filter(status="sent")
    assert not Message.objects.exclude(error="").values_list("error")
    assert sorted(smtp.recipients + twilio.recipients) == sorted(one.to for one in sent)
    assert {"admin@example.com", "c@example.com", "+31612345603"} <= {one.to for one in sent}
    shown = defaultdict(str)
    for mail in smtp.messages:
        assert (set(mail), mail.get_content_type()) == (HEADERS, "text/plain")
        shown["mail"] += mail["Subject"] + mail.get_content()
    shown["sms"] = " ".join(message["Body"] for message in twilio.messages)
    assert MARKUP + TEMPLATES in shown["mail"]
    assert not re.search("&lt;|&quot;|z-z=7006", shown["mail"] + shown["sms"])

    faults = []
    for name, response in visits(*filled):
        try:
            assert response.status_code < 404 or response.status_code == 405
            kind, text = judging.response(response)
            shown[kind] += text
        except AssertionError as error:
            faults.append(f"{name}: {error}")
    # The texts must have been there to be judged.
    faults += [f"{column} is on no page" for column in COLUMNS if mark(column) not in shown["html"]]
    assert not faults, "\n".join(faults)
    assert {kind for kind, text in shown.items() if "§" in text} == {
        *judging.BY_TYPE,
        "mail",
        "sms",
    }


def test_pop_ups_tooltips_and_credits_of_the_maps(transactional_db, filled, page, live_server):
    arguments, admin, firm = filled
    Broker.objects.update(tile_url=live_server.url + "/favicon.ico?{z}{x}{y}" + MARKUP)

    def visit(client, name):
        log_in(page, live_server, client)
        page.goto(live_server.url + address(name, arguments))

    def shows(selector, column):
        expect(page.locator(selector).last).to_contain_text(re.compile(f"{mark(column)}.*<z-z"))
        expect(page.locator("z-z, [z-z]")).to_have_count(0)

    def open_pins(*pins):
        shows(".leaflet-control-attribution:has-text('§')", "broker.Broker.tile_attribution")
        for pin, column in pins:
            page.locator(f".leaflet-container {pin}").first.dispatch_event("click")
            shows(".leaflet-popup", column)

    depot, stop = (".pin.depot", "carriers.Carrier.name"), (".pin.stop", "bookings.Booking.name")
    visit(firm, "portal:day")
    page.locator(".open-all").click()
    page.locator(".map").first.scroll_into_view_if_needed()
    open_pins(depot, stop)

    visit(admin, "board:day")
    page.locator("#bookings li").first.click()
    open_pins(depot, stop)
    page.wait_for_function(POINT_AT_A_DOT, polling=100)
    shows(".leaflet-tooltip", "carriers.Carrier.name")
