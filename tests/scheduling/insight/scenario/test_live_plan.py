"""A scenario equal to the live policy gives the figures of the live plan."""

import json
import random
from datetime import date, timedelta

import pytest
import time_machine

from bookings.models import Booking
from bookings.promises import PRESETS, revise_promise
from carriers.models import VehicleType
from scheduling.engine.plan import Plan as Solution
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.measuring import figures_of
from scheduling.insight.scenario.replaying import replay
from scheduling.insight.scenario.snapshot import Refused, Snapshot, live_changes, take_snapshot
from scheduling.plans.distances import point_name, row_name
from scheduling.plans.models import DistanceTable, Drive, Policy
from scheduling.plans.runs import plan_days
from scheduling.plans.stored_roads import whole_problem
from tests.availability import add_exception
from tests.factories import MAARSSEN, UTRECHT, local, make_booking, make_carrier
from tests.plans import change, held
from tests.stand_ins.osrm import osrm  # noqa: F401
from tinkerplan.geo.models import RoadLeg

BEFORE, FIRST, SECOND, AFTER = (date(2027, 3, 26) + timedelta(n) for n in range(4))
# The clocks change in its second night.
PERIOD = Period(FIRST, SECOND)


@pytest.fixture(autouse=True)
def _days_before(db):
    with time_machine.travel(local("2027-03-01 12:00")):
        yield


@pytest.fixture
def busy_days():
    """Few vehicles, two promises, and drives over each midnight."""
    near = make_carrier("Near", UTRECHT, count=1, cost_per_hour=20)
    make_carrier("Far", vehicles=["car"], count=2, cost_per_km=2)
    add_exception(near, 0, SECOND, hours="07:00-09:00")
    change(Policy.load(), safety_margin_percent=10, handling_minutes_per_passenger=1)
    draw = random.Random(3)
    for day in BEFORE, FIRST, SECOND:
        make_booking(f"{day} 23:45", discount=3, name="Zoë Geheim", phone="+31600000001")
        make_booking(f"{day + timedelta(1)} 00:15", "back", reference=f"late-{day}")
        make_booking(f"{day + timedelta(1)} 01:00", at=MAARSSEN, promise="comfort")
    for preset in "mixed", "flexible":
        revise_promise("economic", PRESETS[preset], None)
        for day in (FIRST, SECOND) * 4:
            home = round(draw.uniform(52, 52.15), 4), round(draw.uniform(5, 5.2), 4)
            time, way = f"{day} {draw.choice(['08:00', '08:30'])}", draw.choice(["to", "back"])
            make_booking(time, way, home, discount=draw.randrange(9))
    for passengers in 6, 7:
        make_booking(f"{FIRST} 15:00", passengers=passengers)


def live_figures(plan):
    economic = dict(
        Booking.objects.filter(promise__name="economic").values_list("reference", "discount")
    )
    before = Drive.objects.filter(plan__day=plan.day - timedelta(1))
    return figures_of(
        whole_problem(plan),
        Solution.model_validate(plan.solution),
        discounts=economic,
        co2=dict(VehicleType.objects.values_list("name", "co2_grams_per_km")),
        economic=economic,
        still_out=[(d.leaves_depot.timestamp(), d.back_at_depot.timestamp()) for d in before],
    )


def stored_snapshot():
    return Snapshot.model_validate_json(take_snapshot(PERIOD).model_dump_json())


def nights(snapshot, changes=None, **options):
    return list(replay(snapshot, changes or Changes(), stop=lambda: False, **options))


def assert_live(found, plans):
    assert [night.figures for night in found] == [live_figures(plan) for plan in plans]
    assert [night.figures.km for night in found] == pytest.approx([p.km for p in plans], abs=1e-3)


@pytest.mark.parametrize("method", ["joint", "two-stage", "greedy"])
def test_with_scarce_vehicles_and_bookings_past_midnight(
    busy_days, method, django_assert_num_queries
):
    change(Policy.load(), method=method)
    before, *plans = (run.plan for run in plan_days([BEFORE, FIRST, SECOND]))
    assert all(f"late-{plan.day}" in held(plan) for plan in (before, *plans))
    snapshot = stored_snapshot()
    changes = live_changes() if method == "greedy" else Changes()
    with django_assert_num_queries(0):
        found = nights(snapshot, changes)
    assert_live(found, plans)
    assert found[0].figures.unplanned
    assert found[0].figures.sharing

    if method == "two-stage":
        resume = json.loads(json.dumps(found[0].resume))
        assert nights(snapshot, resume=resume) == found[1:]
        text = snapshot.model_dump_json()
        assert not [word for word in ("Geheim", "600000001", "late-") if word in text]


def test_on_the_roads_that_are_known_without_asking_the_server(busy_days, osrm):  # noqa: F811
    change(Policy.load(), method="two-stage")
    airport = Booking.objects.first().airport
    table = DistanceTable.objects.create(name="ours", rows=1)
    table.legs.create(origin=point_name(*UTRECHT), to=row_name(airport), km=61, minutes=47)
    _, *plans = (run.plan for run in plan_days([BEFORE, FIRST, SECOND], publish=False))
    asked = len(osrm.asked)
    assert_live(nights(stored_snapshot()), plans)

    # Once the cache has been emptied, the table and the driven legs are left.
    RoadLeg.objects.all().delete()
    km = {row[4] for row in take_snapshot(PERIOD).legs}
    assert {61, *(row[4] for row in plans[0].roads.answers)} <= km
    assert len(osrm.asked) == asked


def test_a_period_needs_bookings_and_a_carrier():
    make_booking(f"{AFTER} 00:30")
    make_booking(f"{FIRST} 08:00", status="cancelled")
    with pytest.raises(Refused, match="no bookings"):
        take_snapshot(PERIOD)
    make_booking(f"{FIRST} 08:00")
    with pytest.raises(Refused, match="no active carrier"):
        take_snapshot(PERIOD)
    make_carrier()
    snapshot = take_snapshot(PERIOD)
    assert (snapshot.bookings_count, snapshot.days) == (1, [FIRST, SECOND])
    assert [(n.figures.nights, n.figures.bookings) for n in nights(snapshot)] == [(1, 1), (1, 0)]
