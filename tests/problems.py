"""Small problems for the engine's tests."""

import random
from datetime import datetime, timedelta

from scheduling.engine.instance import Instance
from scheduling.engine.methods import solve
from scheduling.engine.problem import Problem
from scheduling.engine.validator import validate

AMS, RTM = (52.3094, 4.7625), (51.9489, 4.4339)
DEPOT = (52.129, 4.657)
UTRECHT, MAARSSEN, ZEIST = (52.0886, 5.1174), (52.1446, 5.0437), (52.0907, 5.2332)


def promise(name="economic", fraction=0.2, least=15, most=30, wait=0, spare=False, shared=True):
    return {
        "name": name,
        "shared": shared,
        "max_extra_fraction": fraction,
        "min_extra_minutes": least,
        "max_extra_minutes": most,
        "max_wait_minutes": wait,
        "spare_extra_as_wait": spare,
    }


def booking(reference, time="08:00", direction="to", at=UTRECHT, **fields):
    return {
        "reference": reference,
        "direction": direction,
        "airport": "AMS",
        "lat": at[0],
        "lon": at[1],
        "time": time if "T" in time else f"2027-03-10T{time}:00+01:00",
        "passengers": 1,
        "luggage": 4,
        "promise": "economic",
        **fields,
    }


def carrier(name="Alphen", at=DEPOT, vehicles=("car", "bus"), **fleet):
    fleets = [{"vehicle": vehicle, **fleet} for vehicle in vehicles]
    return {"name": name, "lat": at[0], "lon": at[1], "fleet": fleets}


def leg(origin, to, minutes, km=None):
    return {"from": origin, "to": to, "km": minutes if km is None else km, "minutes": minutes}


def problem_data(*bookings, economic=None, carriers=None, legs=(), **policy):
    return {
        "version": 1,
        "travel": {
            "road_factor": 1.28,
            "speed_base": 20.7,
            "speed_log": 13.05,
            "speed_min": 20,
            "legs": list(legs),
        },
        "policy": {
            "max_bookings_per_ride": 4,
            "max_rides_per_drive": None,
            "max_driver_wait_minutes": 60,
            "max_service_minutes": 330,
            "handling_minutes_per_passenger": 0,
            "handling_minutes_per_luggage_unit": 0,
            **policy,
        },
        "promises": [economic or promise(), promise("comfort", 0, 0, 0, shared=False)],
        "airports": [
            {"code": "AMS", "lat": AMS[0], "lon": AMS[1]},
            {"code": "RTM", "lat": RTM[0], "lon": RTM[1]},
        ],
        "vehicle_types": [
            {"name": "car", "seats": 4, "luggage": 18},
            {"name": "bus", "seats": 8, "luggage": 32},
        ],
        "carriers": [carrier()] if carriers is None else carriers,
        "bookings": list(bookings),
    }


def problem(*bookings, **settings):
    return Problem.model_validate(problem_data(*bookings, **settings))


def planned(problem, method="two-stage"):
    """The method's plan, which must be valid."""
    plan = solve(problem, method)
    assert validate(Instance(problem), plan) == []
    return plan


def shape(plan):
    """Each drive as text, such as "+A +B -AB" for two pick-ups and one drop-off."""
    return sorted(
        " ".join("+" + "".join(s.pickup) if s.pickup else "-" + "".join(s.dropoff) for s in d.stops)
        for d in plan.drives
    )


def random_data(seed, size, *, counts=False, waits=True, hours=3):
    """A crowded little day on which every rule gets a chance to matter."""
    rng = random.Random(seed)
    homes = [(52 + rng.random() * 0.25, 4.9 + rng.random() * 0.4) for _ in range(size)]
    start = datetime.fromisoformat("2027-03-10T08:00:00+01:00")
    bookings = []
    for n in range(size):
        direction = rng.choice(["to", "back"])
        slot = rng.choice([0, 0, 0, 1, rng.randrange(2 * hours)]) + (direction == "back")
        bookings.append(
            booking(
                f"B{n}",
                (start + timedelta(minutes=30 * slot)).isoformat(),
                direction,
                rng.choice(homes),
                airport=rng.choice(["AMS"] * 5 + ["RTM"]),
                passengers=rng.choice([1, 1, 2, 2, 3, 5]),
                luggage=rng.choice([0, 4, 4, 8, 12, 20]),
                promise=rng.choice(["economic"] * 5 + ["comfort"]),
            )
        )
    carriers = [
        carrier(name, (52 + rng.random() * 0.4, 4.6 + rng.random() * 0.7), vehicles)
        for name, vehicles in (("A", ("car", "bus")), ("B", ("car",)))
    ]
    rates = rng.random() < 0.5
    for fleet in (fleet for firm in carriers for fleet in firm["fleet"]):
        if rates:
            fleet["cost_per_km"] = rng.uniform(0.4, 0.7)
            fleet["cost_per_hour"] = rng.choice([0, 30, 40])
            fleet["cost_per_drive"] = rng.choice([0, 5, 20])
        if counts:
            fleet["count"] = rng.choice([0, 1, 1, 2, None])
    return problem_data(
        *bookings,
        economic=promise(
            fraction=rng.choice([0.2, 1.0, None]),
            least=rng.choice([0, 15]),
            most=rng.choice([15, 30, 45]),
            wait=rng.choice([0, 10, 30, 60]) if waits else 0,
            spare=bool(waits) and rng.random() < 0.3,
        ),
        carriers=carriers,
        max_driver_wait_minutes=rng.choice([0, 30, 60, 60, None]),
        max_service_minutes=rng.choice([120, 200, 330, None]),
        handling_minutes_per_passenger=rng.choice([0, 0.5]),
        handling_minutes_per_luggage_unit=rng.choice([0, 0.1]),
    )


def with_pins(data, seed):
    """The same day with some of a planner's decisions on it, which may be impossible to keep."""
    rng = random.Random(seed)
    alike = {}
    for one in data["bookings"]:
        alike.setdefault((one["direction"], one["time"]), []).append(one["reference"])
    pairs = [group[:2] for group in alike.values() if len(group) > 1]
    for pair in pairs:
        key = rng.choice(["keep_apart", "keep_together", "pinned_rides"])
        data.setdefault(key, []).append(pair)
    rng.choice(data["bookings"])["carrier"] = rng.choice(data["carriers"])["name"]
    rng.choice(data["carriers"])["available"] = [
        {"start": f"2027-03-10T{start}:00+01:00", "end": f"2027-03-10T{end}:00+01:00"}
        for start, end in (("05:45", "09:10"), ("09:15", "14:00"))
    ]
    return data
