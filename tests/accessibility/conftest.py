import pytest
from django.urls import reverse

from scheduling.engine.overrides.commands import read_command
from scheduling.plans.models import Plan
from scheduling.plans.overriding import propose_override
from scheduling.plans.proposals import accept
from scheduling.plans.publishing import publish
from scheduling.plans.taking_in import propose_take_in
from scheduling.trips.links import make_link, token_of
from tests.factories import make_booking
from tests.pages import client_for, log_in, make_pair
from tests.test_permissions import DAY, ROUTES, world  # noqa: F401


class Site:
    """Opens a route as the first of these roles that may see it."""

    def __init__(self, page, live_server, arguments, carrier):
        self.page, self.server, self.arguments = page, live_server, arguments
        page.set_default_timeout(60_000)
        page.set_viewport_size({"width": 1280, "height": 720})
        self.clients = {"admin": client_for("admin"), "carrier": client_for("carrier", carrier)}

    def address(self, name):
        allowed, *keys = ROUTES[name]
        role = next(role for role in ("anonymous", *self.clients) if role in allowed)
        return self.clients.get(role), reverse(name, args=[self.arguments[key] for key in keys])

    def open(self, name, rest=""):
        client, path = self.address(name)
        self.page.context.clear_cookies()
        if client:
            log_in(self.page, self.server, client)
        response = self.page.goto(self.server.url + path + rest)
        assert "script-src" in response.headers["content-security-policy"]
        self.settle()

    def settle(self):
        waiting = '[data-chart]:not([data-chart="drawn"]), [aria-busy="true"]'
        self.page.wait_for_function(
            "waiting => !document.querySelector(waiting)", arg=waiting, polling=100
        )


@pytest.fixture
def site(transactional_db, world, page, live_server):  # noqa: F811
    """The world of test_permissions, with a shared ride, a landing and customers to tell."""
    arguments, firms, _secrets = world
    site = Site(page, live_server, arguments, firms["carrier"])
    admin, reached = site.clients["admin"].user, {"phone": "+31612345603", "email": "c@example.com"}
    one, other = make_pair(DAY, 11, **reached)
    make_booking(f"{DAY} 02:30", "back", reference="C", name="Cor Terug", **reached)
    plan = accept(propose_take_in(Plan.objects.get(pk=arguments["plan"])), admin)
    combine = {"action": "combine", "bookings": [other.reference], "onto": one.reference}
    plan = accept(propose_override(plan, read_command(combine)), admin)
    publish(plan, admin)
    drive = plan.placements.get(booking__reference="A").pickup.drive
    arguments |= {"plan": plan.pk, "version": plan.version, "drive_to_assign": drive.pk}
    landing = plan.placements.get(booking__reference="C").pickup.drive
    link = make_link(landing, site.clients["carrier"].user)
    arguments |= {"shares": other.reference, "trip_token": token_of(link)}
    return site
