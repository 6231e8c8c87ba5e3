"""Mutating a problem file, mostly within what the format allows."""

import json
from collections.abc import Iterator
from copy import deepcopy
from random import Random
from typing import Any

from benchmarks.fuzzing.texts import damaged, mutated_text
from scheduling.engine.files import as_json
from scheduling.engine.methods import solve
from scheduling.engine.problem import Problem

Json = dict[str, Any]

AMOUNTS = [0, 5e-324, 1e-9, 0.001, 0.1, 1, 60, 1000, 100_000, 1_000_000]
MOMENTS = [
    *("1900-01-01T00:00:00+23:59", "2200-12-31T23:59:59-23:59", "1969-12-31T23:59:59.5Z"),
    *("2027-03-10T08:00:00.999999+01:00", "2027-03-10T08:00:00+00:19:32", "2027-03-10T23:59:59Z"),
    *("2027-03-10T06:00:00+01:00", "2027-03-10T09:30:00+01:00", "2057-03-10T08:00:00+01:00"),
]
EXTREMES: dict[str, list[Any]] = {
    "lat": [90, -90, 0, -0.0, 89.999999, -52.3094, 52.3094, 52.30940001],
    "lon": [180, -180, 0, 179.999999, -175.2375, 4.7625],
    "road_factor": [5e-324, 1e-9, 0.5, 100],
    "speed_base": [-1000, 0, 1000],
    "speed_log": [-1000, -5, 0, 1000],
    "speed_min": [0.1, 1000],
    "direction": ["to", "back"],
    **dict.fromkeys(["time", "start", "end", "now"], MOMENTS),
}
WRONG: list[Any] = [None, True, "", "\ud800", "\0", [], {}, [[]], -1, 1e308, 10**400, float("nan")]


def mutated_problem(random: Random) -> bytes:
    data = _day(random)
    if random.random() < 0.25:
        _fix_drives(random, data)
    for _ in range(random.choice([1, 2, 4, 8])):
        _mutate(random, data)
    for _ in range(random.choice([0, 0, 1, 2])):
        _pin(random, data)
    if random.random() < 0.3:
        _add_legs(random, data)
    text = json.dumps(data).encode()
    return damaged(random, text) if random.random() < 0.05 else text


def _day(random: Random) -> Json:
    def place() -> Json:
        return {"lat": 52 + random.randrange(4) / 30, "lon": 5 + random.randrange(4) / 20}

    rates = {"count": 2, "cost_per_km": 0.5, "cost_per_hour": 30.0, "cost_per_drive": 5.0}
    return {
        "version": 1,
        "travel": {"road_factor": 1.28, "speed_base": 20.7, "speed_log": 13.0, "speed_min": 20.0},
        "policy": {
            **{"max_bookings_per_ride": 4, "max_rides_per_drive": 4},
            **{
                "max_driver_wait_minutes": 60.0,
                "max_service_minutes": random.choice([330.0, None]),
            },
            **{"handling_minutes_per_passenger": 0.5, "handling_minutes_per_luggage_unit": 0.1},
        },
        "promises": [
            {"name": "P", "shared": True, "max_extra_fraction": 0.5, "min_extra_minutes": 15.0}
            | {"max_extra_minutes": 30.0, "max_wait_minutes": 30.0, "spare_extra_as_wait": False}
        ],
        "airports": [{"code": "AMS", "lat": 52.3094, "lon": 4.7625}],
        "vehicle_types": [{"name": "V", "seats": 4, "luggage": 18}],
        "carriers": [{"name": n, **place(), "fleet": [{"vehicle": "V", **rates}]} for n in "XY"],
        "bookings": [
            {"reference": name, "direction": random.choice(["to", "back"]), "airport": "AMS"}
            | {"time": f"2027-03-10T08:{random.choice('003')}0:00+01:00", **place()}
            | {"passengers": random.randint(1, 2), "luggage": 4, "promise": "P"}
            for name in "ABCDE"[: random.randint(2, 5)]
        ],
    }


def _fix_drives(random: Random, data: Json) -> None:
    drives = as_json(solve(Problem.model_validate(data), "greedy"))["drives"]
    key = random.choice(["pinned_drives", "drives_under_way", "previous"])
    if key == "previous":
        prices = ("cost_per_changed_pickup", "cost_per_changed_carrier", "cost_per_declined")
        data[key] = {"drives": drives, "declined": [["A", "X"]], **dict.fromkeys(prices, 5.0)}
    elif key == "pinned_drives":
        data[key] = [drive | {"reason": "Asked for"} for drive in drives[:1]]
    else:
        data[key] = drives[:1]


def _slots(node: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from _slots(node[key])


def _mutate(random: Random, data: Json) -> None:
    # By section first, or nearly all would fall on the bookings.
    section = random.choice([key for key in data if key != "version"])
    node, key = random.choice([(data, section), *_slots(data[section])])
    old, wild = node[key], random.random() < 0.06
    if wild and not isinstance(old, dict | list):
        node[key] = deepcopy(random.choice([*WRONG, mutated_text(random, str(old))]))
    elif key in EXTREMES:
        node[key] = random.choice(EXTREMES[key])
    elif isinstance(old, bool):
        node[key] = not old
    elif str(key).startswith(("max_", "count")) and random.random() < 0.4:
        node[key] = None
    elif isinstance(old, int | float):
        node[key] = random.choice(AMOUNTS if isinstance(old, float) else [0, 1, 9, 1_000_000])
    elif isinstance(old, list) and old and random.random() < 0.5:
        node[key] = random.choice([[], old[1:], old[::-1], old + deepcopy(old[:1])])


def _pin(random: Random, data: Json) -> None:
    start, end = sorted(random.choices(MOMENTS, k=2))
    span, pair = {"start": start, "end": end}, random.sample("ABC", 2)
    pins: list[tuple[Json, str, Any]] = [(data, "now", start)]
    pins += [(data, key, [pair]) for key in ("keep_together", "keep_apart", "pinned_rides")]
    pins += [(booking, "carrier", "X") for booking in data["bookings"][:1]]
    for carrier in data["carriers"][:1]:
        pins += [(carrier, "available", [span] * random.randrange(3))]
        for fleet in carrier["fleet"]:
            pins += [(fleet, "busy", [span]), (fleet, "limits", [span | {"count": 0}])]
    node, key, value = random.choice(pins)
    node[key] = value


def _add_legs(random: Random, data: Json) -> None:
    rows = data["airports"] + data["carriers"] + data["bookings"]
    places = [[row["lat"], row["lon"]] for row in rows] or [[0, 0]]
    ends = {str(pair): pair for pair in (random.choices(places, k=2) for _ in range(8))}
    data["travel"]["legs"] = [
        {"from": a, "to": b, "km": random.choice(AMOUNTS), "minutes": random.choice(AMOUNTS[:-1])}
        for a, b in ends.values()
    ]
