import json
from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from carriers.models import Fleet
from scheduling.engine.methods import solve
from scheduling.plans.inputs import problem_for
from scheduling.plans.models import Placement, Plan, Policy
from scheduling.plans.solo import solo_trips
from scheduling.plans.storing import StoreError, store_plan
from tests.factories import MAARSSEN, local, make_booking
from tests.plans import DAY, change, plan_for


def test_a_plan_is_stored_with_its_drives_stops_and_placements(carrier):
    far, near = make_booking("2027-03-10T08:00"), make_booking("2027-03-10T08:00", at=MAARSSEN)
    back, big = (
        make_booking("2027-03-10T08:30", "back"),
        make_booking("2027-03-10T12:00", passengers=9),
    )
    plan = plan_for()
    drive = plan.drives.get()
    assert (drive.carrier, drive.vehicle_type.name, plan.status) == (carrier, "car", "draft")
    assert [(s.ride, s.kind, s.airport, s.idle_minutes) for s in drive.stops.all()] == [
        (1, "pickup", "", 0),
        (1, "pickup", "", 0),
        (1, "dropoff", "AMS", 0),
        (2, "pickup", "AMS", 30),
        (2, "dropoff", "", 0),
    ]
    places = {placement.booking: placement for placement in plan.placements.all()}
    assert places[far].dropoff.time == places[near].dropoff.time == local("2027-03-10T08:00")
    earlier = (far.told_pickup - places[far].pickup.time) / timedelta(minutes=1)
    assert places[far].extra_minutes == pytest.approx(earlier, abs=0.1)
    assert earlier > 1
    assert (places[far].shared, places[back].shared) == (True, False)
    assert places[big].pickup is None
    assert "8 seats" in places[big].unplanned_reason
    assert plan.km == pytest.approx(drive.km)
    assert plan.saved_km == pytest.approx(plan.combination_saved_km + plan.matching_saved_km)
    assert plan.saved_km == pytest.approx(plan.customer_saved_km + plan.empty_saved_km)


def test_a_plan_that_breaks_a_rule_is_not_stored(carrier):
    booking = make_booking("2027-03-10T08:00")
    solution = solve(problem_for([booking]))
    change(booking, airport_time=local("2027-03-10T07:30"))
    with pytest.raises(StoreError, match=r"30\.0 minutes late"):
        store_plan(DAY, problem_for([booking]), solution, None)
    assert not Plan.objects.exists()


def test_a_carrier_renamed_during_the_run_leaves_the_earlier_draft_alone(carrier):
    problem = problem_for([make_booking("2027-03-10T08:00")])
    first = plan_for()
    change(carrier, name="Taxi Nieuw")
    with pytest.raises(StoreError, match="Taxi Voorbeeld was renamed"):
        store_plan(DAY, problem, solve(problem), None)
    assert Plan.objects.get(status="draft") == first


def test_a_stored_plan_has_no_personal_details_and_outlives_a_new_rate(carrier):
    make_booking("2027-03-10T08:00", name="Zoë", phone="+31612345601", address="Proefweg 1")
    plan = plan_for()
    stored = json.dumps([plan.problem, plan.solution], ensure_ascii=False)
    assert not any(detail in stored for detail in ("Zoë", "12345601", "Proefweg"))
    Fleet.objects.update(cost_per_km=2)
    newer = plan_for()
    plan.refresh_from_db()
    assert (plan.status, newer.version) == ("superseded", 2)
    assert newer.cost == pytest.approx(2 * plan.cost)


def test_the_safety_margin_and_handling_move_the_solo_pick_up(carrier):
    booking = make_booking("2027-03-10T08:00", passengers=2)
    direct = booking.airport_time - booking.told_pickup
    change(Policy.load(), safety_margin_percent=20, handling_minutes_per_passenger=1.5)
    pickup = solo_trips([booking])[0].pickup
    expected = booking.airport_time - 1.2 * direct - timedelta(minutes=3)
    assert abs(pickup - expected) < timedelta(seconds=2)
    assert plan_for().placements.get().pickup.time == pickup


def test_queries_do_not_grow_with_the_day(carrier):
    def queries(hours):
        for hour in hours:
            make_booking(f"2027-03-10T{hour:02}:00")
        with CaptureQueriesContext(connection) as captured:
            plan_for()
        return len(captured)

    queries([3])
    assert queries([4]) == queries(range(5, 20))


@pytest.mark.parametrize(
    "wrong",
    [
        lambda: Plan.objects.update(status="draft"),
        lambda: Plan.objects.update(version=1),
        lambda: Plan.objects.filter(version=2).update(status="published"),
        lambda: Placement.objects.update(pickup=None),
        lambda: Policy.objects.update(road_factor=0.5),
        lambda: Policy.objects.create(id=2),
    ],
)
def test_the_database_itself_refuses(carrier, wrong):
    for hour in (10, 15):
        make_booking(f"2027-03-10T{hour}:00")
        plan_for()
    with pytest.raises(IntegrityError), transaction.atomic():
        wrong()
