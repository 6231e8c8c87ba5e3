"""A scenario's settings: its policy, promises, carriers and their availability."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from bookings.promises import ECONOMIC, PRESETS
from scheduling.engine.problem import Carrier, Fleet, Problem, Promise
from scheduling.insight.scenario.changes import COMFORT, POLICY_KEYS, PROMISE_KEYS, Changes
from scheduling.insight.scenario.records import Out, Snapshot
from scheduling.plans.inputs import as_spans

# For a broker that no longer has one of the two classes.
USUAL = {
    ECONOMIC: asdict(PRESETS["mixed"]),
    COMFORT: asdict(PRESETS["current"]) | {"shared": False, "max_extra_minutes": 0},
}


def class_terms(snapshot: Snapshot, changes: Changes) -> dict[str, dict[str, Any]]:
    """What the scenario promises to Economic and to Comfort."""
    today = {p.name: p.model_dump(exclude={"name"}) for p in snapshot.settings.promises}
    terms = {name: today.get(name, usual) for name, usual in USUAL.items()}
    if changes.has("preset"):
        terms[ECONOMIC] = asdict(PRESETS[changes.preset])
    terms[ECONOMIC] = terms[ECONOMIC] | changes.model_dump(
        include=set(PROMISE_KEYS), exclude_unset=True
    )
    return terms


def settings_for(snapshot: Snapshot, changes: Changes) -> Problem:
    live, classes = snapshot.settings, class_terms(snapshot, changes)
    promises = [promise for promise in live.promises if promise.name not in classes]
    promises += [Promise(name=name, **terms) for name, terms in classes.items()]
    by_name = {carrier.name: carrier for carrier in live.carriers}
    carriers = [c for c in live.carriers if c.name not in changes.dropped_carriers]
    carriers += [
        by_name[depot.like].model_copy(update=depot.model_dump(exclude={"like"}))
        for depot in changes.added_depots
    ]
    policy = changes.model_dump(include=set(POLICY_KEYS), exclude_unset=True)
    return live.model_copy(
        update={
            "policy": live.policy.model_copy(update=policy),
            "promises": tuple(promises),
            "carriers": tuple(carriers),
        }
    )


def carriers_on(
    day: date, carriers: Sequence[Carrier], snapshot: Snapshot, demand: float, out: Sequence[Out]
) -> tuple[Carrier, ...]:
    """With that day's availability, and without the vehicles that are still `out`."""
    available = {(a.carrier, a.vehicle): a.limits for a in snapshot.availability if a.day == day}

    def grown(count: int) -> int:
        return math.ceil(round(count * max(demand, 1), 6))

    def on_the_day(carrier: Carrier, fleet: Fleet) -> Fleet:
        key = carrier.name, fleet.vehicle
        limits = available.get(key, ())
        if fleet.count is None and not limits:
            return fleet
        busy = sorted((drive.leaves, drive.returns) for drive in out if drive[:2] == key)
        update = {
            "count": None if fleet.count is None else grown(fleet.count),
            "limits": tuple(x.model_copy(update={"count": grown(x.count)}) for x in limits),
            "busy": tuple(as_spans(busy, ZoneInfo(snapshot.zone))),
        }
        return fleet.model_copy(update=update)

    return tuple(
        carrier.model_copy(update={"fleet": tuple(on_the_day(carrier, f) for f in carrier.fleet)})
        for carrier in carriers
    )
