"""Every route, and asking for its page, for the tests that go through them all."""

from copy import copy
from importlib import import_module
from pathlib import Path

from django.db import transaction
from django.urls import reverse

# Each module in tests/routes has ROUTES, and may have `arguments()`. Those of the API take a token.
AREAS = [
    import_module(f"tests.routes.{path.stem}")
    for path in sorted(Path(__file__).with_name("routes").glob("*.py"))
]
ROUTES = {name: entry for area in AREAS for name, entry in getattr(area, "ROUTES", {}).items()}


def is_api(name):
    return name.startswith("api:")


def address(name, arguments, query=None):
    _allowed, *keys = ROUTES[name]
    return reverse(name, args=[arguments[key] for key in keys], query=query)


def page_answers(client, url):
    """By method. 405 is a view that does not take the method; it must take the other one."""
    for method in ("get", "post"):
        cookies = copy(client.cookies)
        response = rolled_back(getattr(client, method), url)
        client.cookies = cookies
        if response.status_code != 405:
            yield response


def rolled_back(call, *arguments):
    with transaction.atomic():
        response = call(*arguments)
        transaction.set_rollback(True)
    return response
