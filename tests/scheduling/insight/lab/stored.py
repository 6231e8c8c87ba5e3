"""Studies with made-up figures, for tests of what is shown."""

from django.urls import reverse

from scheduling.insight.lab.design import Design
from scheduling.insight.scenario.snapshot import live_changes
from scheduling.insight.studies.models import Study
from tests.factories import make_user
from tests.pages import DAY

LIVE = {
    "bookings": 100,
    "solo_km": 1000,
    "km": 900,
    "to_saved_km": 20,
    "back_saved_km": 10,
    "matching_saved_km": 75,
    "carrier_choice_saved_km": -5,
    "solo_cost": 2000,
    "cost": 1800,
    "discounts": 50,
    "affected": 4,
    "extra_counts": [0, 0, 0, 0, 4],
    "extra_minutes": 20,
    "extra_minutes_squared": 100,
    "most_extra_minutes": 5,
    "band_economic": [0, 10],
    "band_discounts": [0, 50],
    "band_saved_cost": [0, 80],
}


def store(design, *outcomes, name="Study"):
    """The live policy has `LIVE`. Each other scenario has its status, or its other figures."""
    study = Study.objects.create(
        name=name,
        first_day=DAY,
        last_day=DAY,
        design=design.stored(),
        live=live_changes().given(),
        created_by=make_user("planner"),
    )
    rows = zip(design.scenarios(), [{}, *outcomes], strict=True)
    for number, ((label, changes), outcome) in enumerate(rows, 1):
        done = isinstance(outcome, dict)
        study.scenarios.create(
            number=number,
            name=label,
            given=changes.given(),
            status="done" if done else outcome,
            error="The solver stopped." if outcome == "failed" else "",
            # Its first nights, which would look like the cheapest of all.
            totals=LIVE | (outcome if done else {"cost": 7, "km": 7}),
        )
    return study


def listed(*changes):
    return Design(listed=[("", given) for given in changes])


def url(name, *args):
    return reverse(f"insight:lab_{name}", args=[getattr(arg, "pk", arg) for arg in args])
