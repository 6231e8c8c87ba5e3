"""A client of the API, and made-up things to send."""

import json
from datetime import date
from itertools import count

from django.test import Client

from scheduling.plans.runs import plan_days
from tinkerplan.accounts.tokens import issue_token

DAY = date(2028, 3, 14)
TRIP = {
    "direction": "to",
    "airport": "AMS",
    "flight": "KL1001",
    "flight_time": "2028-03-14T09:40",
    "passengers": 2,
    "luggage": 8,
    "name": "A. Voorbeeld",
    "postcode": "3511 AB",
    "city": "Utrecht",
}
numbers = count(1)


class Api:
    def __init__(self, role="service", carrier=None, name=""):
        name = name or f"Program {next(numbers)}"
        self.client = Client()
        self.token, self.secret = issue_token(name, role, carrier and carrier.pk, None)

    def __call__(self, method, path, body=None, **headers):
        """`path` follows /api/v1/, unless it is a whole address. Bytes are sent as they are."""
        return self.client.generic(
            method,
            path if path.startswith(("/", "http:")) else f"/api/v1/{path}",
            body if isinstance(body, bytes) else b"" if body is None else json.dumps(body),
            headers.pop("content_type", "application/json"),
            headers={"authorization": f"Bearer {self.secret}", **headers},
        )

    def ok(self, method, path, body=None, **headers):
        response = self(method, path, body, **headers)
        assert 200 <= response.status_code < 300, response.content
        return response.json()

    def get(self, path):
        return self.ok("GET", path)

    def all(self, path, key):
        """One key of each result, from every page."""
        found = []
        while path:
            page = self.get(path)
            found, path = found + [row[key] for row in page["results"]], page["next"]
        return found

    def book(self, reference, **fields):
        return self.ok("POST", "bookings/", trip(reference, **fields))


def trip(reference=None, **fields):
    """A key that is given as `...` is left out."""
    body = TRIP | ({"reference": reference} if reference else {}) | fields
    return {key: value for key, value in body.items() if value is not ...}


def refused(response, status=400):
    """The remedies by field, once the error is seen to have the one shape."""
    assert response.status_code == status, response.content
    assert response["Content-Type"] == "application/json"
    [error] = response.json().values()
    assert set(error) == {"code", "message", "details"}
    assert error["message"].encode()
    return {detail["field"]: detail["message"] for detail in error["details"]} or error["message"]


def plan(day=DAY, publish=True):
    [run] = plan_days([day], publish=publish, method="two-stage")
    assert run.plan, run.error
    return run.plan
