"""Every route against every role. A new route fails here until it says whom it is for."""

from datetime import date

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from bookings.models import Airport
from carriers.models import Carrier, VehicleType
from scheduling.plans.runs import plan_days
from tests.factories import make_booking, make_carrier, make_user

ADMIN = {"admin"}
PLANNERS = ADMIN | {"planner"}
STAFF = PLANNERS | {"service"}
CARRIERS = {"carrier"}
USERS = STAFF | CARRIERS
ANYONE = USERS | {"anonymous"}

# Who may use it, then the arguments of its address, by their name in `arguments`.
ROUTES = {
    "home": (USERS,),
    "accounts:login": (ANYONE,),
    "accounts:logout": (USERS,),
    "accounts:password": (USERS,),
    "bookings:import": (STAFF,),
    "bookings:example": (STAFF,),
    "board:days": (PLANNERS,),
    "board:go": (PLANNERS,),
    "board:day": (PLANNERS, "day"),
    "board:version": (PLANNERS, "day", "version"),
    "board:publish": (PLANNERS, "day"),
    "board:plan": (PLANNERS, "day"),
    "board:stop": (PLANNERS, "day", "run"),
    "board:progress": (PLANNERS, "day"),
    "board:log": (PLANNERS, "day"),
    "portal:today": (CARRIERS,),
    "portal:day": (CARRIERS, "day"),
    "desk:today": (STAFF,),
    "desk:day": (STAFF, "day"),
    "desk:told": (STAFF, "day"),
    "setup:first_visit": (ANYONE,),
    "setup:index": (ADMIN,),
    "setup:broker": (ADMIN,),
    "setup:airport_time": (ADMIN,),
    "setup:policy": (ADMIN,),
    "setup:airports": (ADMIN,),
    "setup:airport_add": (ADMIN,),
    "setup:airport": (ADMIN, "airport"),
    "setup:airport_delete": (ADMIN, "airport"),
    "setup:vehicle_types": (ADMIN,),
    "setup:vehicle_type_add": (ADMIN,),
    "setup:vehicle_type": (ADMIN, "vehicle_type"),
    "setup:vehicle_type_delete": (ADMIN, "vehicle_type"),
    "setup:carriers": (ADMIN,),
    "setup:carrier_add": (ADMIN,),
    "setup:carrier": (ADMIN, "carrier"),
    "setup:carrier_delete": (ADMIN, "carrier"),
    "setup:promises": (ADMIN,),
    "setup:promise_add": (ADMIN,),
    "setup:promise": (ADMIN, "promise"),
    "setup:promise_delete": (ADMIN, "promise"),
    "setup:preset": (ADMIN, "preset"),
    "setup:users": (ADMIN,),
    "setup:user_add": (ADMIN,),
    "setup:user": (ADMIN, "user"),
    "setup:user_delete": (ADMIN, "user"),
}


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
def arguments(db):
    carrier, day = make_carrier(), date(2028, 3, 14)
    make_booking(f"{day} 07:00")
    [run] = plan_days([day], publish=True)
    return {
        "day": day,
        "run": run.pk,
        "version": run.plan.version,
        "airport": Airport.objects.get(code="AMS").pk,
        "vehicle_type": VehicleType.objects.get(name="car").pk,
        "carrier": carrier.pk,
        "promise": "economic",
        "preset": "flexible",
        "user": make_user("admin").pk,
    }


def outcome(client, user, method, url):
    with transaction.atomic():
        if user:
            client.force_login(user)
        response = getattr(client, method)(url)
        transaction.set_rollback(True)
    client.cookies.clear()
    if response.get("Location", "").startswith(f"{reverse('accounts:login')}?next="):
        return "sent to log in"
    return {200: "let in", 302: "let in", 403: "refused"}.get(
        response.status_code, response.status_code
    )


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_a_role_reaches_its_own_routes_only(client, arguments, role):
    firm = Carrier.objects.get() if role == "carrier" else None
    user = None if role == "anonymous" else make_user(role, firm)
    found, expected = {}, {}
    for name, (allowed, *keys) in ROUTES.items():
        url = reverse(name, args=[arguments[key] for key in keys])
        # 405 is a view that does not take the method; it must take the other one.
        found[name] = {outcome(client, user, method, url) for method in ("get", "post")} - {405}
        turned_away = "refused" if user else "sent to log in"
        expected[name] = {"let in" if role in allowed else turned_away}
    assert found == expected
