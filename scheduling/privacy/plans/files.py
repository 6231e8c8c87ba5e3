"""Stored problem and plan files as plain JSON, which is many times quicker than their records."""

from typing import Any

from tinkerplan.geo.osrm import Pair, Place, Way

File = dict[str, Any]
# Of a problem, all but its bookings and pins.
SETTINGS = ("version", "travel", "policy", "promises", "airports", "vehicle_types", "carriers")


def ends(leg: File) -> Pair:
    return (leg["from"][0], leg["from"][1]), (leg["to"][0], leg["to"][1])


def leg_file(pair: Pair, way: Way) -> File:
    return {"from": list(pair[0]), "to": list(pair[1]), "km": way.km, "minutes": way.minutes}


def places_in(problem: File) -> set[Place]:
    rows = (*problem["bookings"], *problem["airports"], *problem["carriers"])
    return {(row["lat"], row["lon"]) for row in rows}


def references_in(drive: File) -> list[str]:
    return [name for stop in drive["stops"] for name in stop.get("pickup", ())]
