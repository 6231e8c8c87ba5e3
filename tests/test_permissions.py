"""Every route against every role. A new route fails here until it says whom it is for."""

from collections import defaultdict
from datetime import date
from functools import partial
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import URLResolver, get_resolver, resolve, reverse

from bookings.models import Airport
from bookings.saving import save_orders
from carriers.models import VehicleType
from scheduling.engine.overrides.commands import read_command
from scheduling.plans.overriding import propose_override
from scheduling.plans.proposals import accept
from scheduling.plans.publishing import publish
from scheduling.plans.runs import plan_days
from scheduling.plans.taking_in import propose_take_in
from tests.crawling import AREAS, ROUTES, address, is_api, page_answers, rolled_back
from tests.factories import local, make_booking, make_carrier, make_order, make_user
from tests.routes.api import BODIES
from tests.routes.roles import ANYONE, STAFF
from tests.scheduling.api.calls import Api

DAY = date(2028, 3, 14)
# The address is the key to these, so they show the first firm's things to whoever has it.
KEYS = {"trip_token", "feed_secret", "invited_token", "customer_token"}


def route_names(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else ""
            yield from route_names(pattern, prefix + inner)
        else:
            yield f"{prefix}{pattern.name}"


def test_every_route_has_an_entry():
    assert sorted(route_names(get_resolver())) == sorted(ROUTES)


@pytest.fixture
def world(db, time_machine, settings):
    """Two firms with a published drive each. The rival's was withdrawn from the first firm."""
    settings.API_FAILURES_PER_MINUTE = 0
    time_machine.move_to(local(f"{DAY} 01:00"))
    carrier, admin = make_carrier(cost_per_km="1.234"), make_user("admin")
    order = make_order("A", name="Eigen Klant", phone="+31612345601")
    (own,) = save_orders([order], None, source="form").new
    make_booking(f"{DAY} 20:00", reference="B", name="Ingetrokken Klant", phone="+31612345602")
    [run] = plan_days([DAY], publish=True)
    of_areas = [area.arguments() for area in AREAS if hasattr(area, "arguments")]

    rival = make_carrier("Taxi Rivaal", cost_per_km="4.321")
    command = read_command({"action": "assign", "booking": "B", "carrier": rival.name})
    published = accept(propose_override(run.plan, command), admin)
    publish(published, admin)
    make_booking(f"{DAY} 14:00", name="Concept Klant")
    draft = accept(propose_take_in(published), admin)

    mine, theirs = published.drives.all()
    arguments = {
        **{key: value for found in of_areas for key, value in found.items()},
        "day": DAY,
        "run": run.pk,
        "version": published.version,
        "plan": draft.pk,
        "drive": mine.pk,
        "reference": "A",
        "flight": own.lead.flight_id,
        "airport": Airport.objects.get(code="AMS").pk,
        "vehicle_type": VehicleType.objects.get(name="car").pk,
        "carrier": carrier.pk,
        "promise": "economic",
        "preset": "flexible",
        "user": admin.pk,
    }
    secrets = {
        "carrier": {carrier.name, "Eigen Klant", "12345601", str(mine.pay), "Karel", "TEST-99"},
        "rival": {rival.name, "Ingetrokken Klant", "12345602", str(theirs.pay)},
        "planner": {"Concept Klant"},
    }
    return arguments, {"carrier": carrier, "rival": rival}, secrets


def api_answers(api, url, name):
    view = getattr(resolve(url).func, "cls", None)
    for method in [m for m in view.http_method_names if hasattr(view, m)] if view else ["get"]:
        body = BODIES.get(name, {}) if method in ("post", "put", "patch") else None
        yield rolled_back(api, method.upper(), url, body)


def outcome(response, name):
    status, login = response.status_code, f"{reverse('accounts:login')}?next="
    if status == 401 or response.get("Location", "").startswith(login):
        return "must log in"
    # A page's 400 comes from a view that has read the empty request.
    usual = (
        (404,) if name == "api:unknown" else (200, 201, 202) if is_api(name) else (200, 302, 400)
    )
    return "let in" if status in usual else {403: "refused"}.get(status, status)


def content(response):
    data = response.getvalue()
    if data.startswith(b"PK"):
        with ZipFile(BytesIO(data)) as workbook:
            data = b"".join(map(workbook.read, workbook.namelist()))
    return data.decode(errors="ignore")


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_a_role_reaches_and_reads_only_what_is_its_own(client, world, role):
    arguments, firms, secrets = world
    firm = firms.get(role)
    if role == "anonymous":
        api = partial(Api(), authorization="")
    else:
        api = Api("carrier" if firm else role, firm)
        client.force_login(make_user("carrier" if firm else role, firm))

    found, expected, read = {}, {}, defaultdict(set)
    for name, (allowed, *keys) in ROUTES.items():
        url = address(name, arguments)
        responses = list(api_answers(api, url, name) if is_api(name) else page_answers(client, url))
        found[name] = {outcome(response, name) for response in responses}
        turned_away = "must log in" if role == "anonymous" else "refused"
        if role == "rival" and "carrier" in allowed:
            turned_away = 404
        expected[name] = {"let in" if role in allowed else turned_away}
        shown = " ".join(map(content, responses))
        for owner, words in secrets.items():
            if owner != "carrier" or KEYS.isdisjoint(keys):
                read[owner] |= {(word, name) for word in words if word in shown}
    assert found == expected

    if role not in STAFF:
        assert {owner: seen for owner, seen in read.items() if seen and owner != role} == {}
    # The words are there to be found by those who may.
    assert {word for word, _ in read[role]} == secrets.get(role, set())
