"""Mixes what Schemathesis makes up with a good booking, so that it gets past validation.

Also for its command: SCHEMATHESIS_HOOKS=tests/scheduling/api/realistic.py.
"""

import random

import schemathesis

GOOD = {
    "direction": "to",
    "airport": "AMS",
    "flight": "KL1001",
    "flight_time": "2028-03-14T09:40",
    "passengers": 2,
    "luggage": 8,
    "postcode": "3511 AB",
    "city": "Utrecht",
}
# Values that are valid, or nearly so, and that chance would not find.
EDGES = {
    "flight_time": ["2000-01-01T00:00Z", "2099-12-31T23:59Z", "2028-10-29T02:30+01:00"],
    "airport_time": ["2028-03-14T06:00", "2000-01-01T00:00Z", "2099-12-31T23:59Z", None],
    "airport": ["EIN", "bru"],
    "lat": [52.3086, 51.0, 45.0],
    "lon": [4.7639, 9.0],
    "promise": ["comfort", "economic"],
    "outward": ["F1", "F2", "F/3", ""],
    "passengers": [1, 9, 17, 120],
    "phone": ["0612345678", "+32470123456"],
}
REFERENCES = ["F1", "F2", "F/3", "F 4", "F.5", "F6", "F7", "F8"]
# Those that exist, by resource. A new installation counts from 1.
IDS = {}


def mix(case):
    """Leaves one case in four as it is. The same case is always mixed in the same way."""
    dice = random.Random(ascii((case.body, case.path_parameters, case.query, case.headers)))
    if dice.random() < 0.25:
        return
    path = case.path_parameters or {}
    if "reference" in path:
        path["reference"] = dice.choice(REFERENCES)
    if "id" in path:
        path["id"] = dice.choice(IDS.get(case.path.split("/")[3], range(1, 7)))
    for name in ("If-Match", "Idempotency-Key"):
        if case.headers and name in case.headers and dice.random() < 0.7:
            del case.headers[name]
    if case.query:
        case.query = _some(case.query, dice)
        case.query.pop("cursor", None)
    if isinstance(case.body, dict):
        case.body = _body(case.path.split("/")[3], case.method.upper(), case.body, dice)


def _body(resource, method, body, dice):
    if resource == "flights":
        return {"scheduled": dice.choice(EDGES["flight_time"] + [body.get("scheduled")])}
    if resource == "runs":
        return body | {"day": f"2028-03-{dice.randint(10, 16)}"}
    if resource != "bulk-bookings":
        return _order(body, dice, whole=method != "PATCH", named=method == "POST")
    return {
        name: [
            _order(item, dice, whole=name == "create", named=True)
            if name != "cancel"
            else {"reference": dice.choice(REFERENCES)}
            for item in items[:2]
            if isinstance(item, dict)
        ]
        for name, items in body.items()
        if isinstance(items, list)
    }


def _order(made_up, dice, whole, named):
    order = {name: dice.choice(values) for name, values in _some(EDGES, dice).items()}
    if "lat" in order or "lon" in order:
        order |= {name: dice.choice(EDGES[name]) for name in ("lat", "lon")}
    order = (GOOD if whole else {}) | order | _some(made_up, dice)
    if "bags" in order and dice.random() < 0.8:
        order.pop("luggage", None)
    if named and (not whole or dice.random() < 0.3):
        order["reference"] = dice.choice(REFERENCES)
    return order


def _some(values, dice):
    return dict(dice.sample(list(values.items()), min(len(values), dice.randint(0, 3))))


@schemathesis.hook
def before_call(ctx, case, kwargs):
    mix(case)
