"""Each key of `Changes`, and what it does."""

import json
from collections import Counter
from itertools import pairwise

import pytest

from bookings.models import Booking
from bookings.promises import Terms
from bookings.saving import save_orders
from carriers.models import Carrier
from scheduling.demo.loading import add_bookings
from scheduling.engine.methods import solve
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.checking import check
from scheduling.insight.scenario.figures import Figures
from scheduling.insight.scenario.replaying import Replay
from scheduling.insight.scenario.snapshot import Refused, take_snapshot
from scheduling.insight.scenario.terms import carriers_on
from scheduling.insight.scenario.trips import trips_for
from scheduling.plans.models import Policy
from tests.availability import add_exception
from tests.factories import MAARSSEN, UTRECHT, local, make_booking, make_carrier, make_order
from tests.plans import DAY, NEXT_DAY, change

DEPOT = {"name": "New", "lat": UTRECHT[0], "lon": UTRECHT[1], "like": "Alphen"}


@pytest.fixture(autouse=True)
def _carriers(db, time_machine):
    time_machine.move_to(local("2027-02-01 12:00"))
    make_carrier("Alphen", count=4)
    make_carrier("Dear", cost_per_km=2)
    change(Policy.load(), method="two-stage")


def snapshot_now():
    return take_snapshot(Period(DAY, NEXT_DAY))


def nights(snapshot, **given):
    replay = Replay(snapshot, Changes(**given), lambda p, m, _: solve(p, m), lambda: True)
    return [night.figures for night in replay.nights()]


def figures(snapshot, **given):
    return sum(nights(snapshot, **given), Figures())


def test_the_promise_the_policy_and_the_carriers():
    # Two pairs with a detour of some 8 minutes, a pair 20 minutes apart, and a To before a Back.
    for time, direction in ("08:00", "to"), ("08:20", "back"):
        for home in UTRECHT, MAARSSEN:
            make_booking(f"{DAY} {time}", direction, home)
    for time in "14:00", "14:20":
        make_booking(f"{DAY} {time}")
    snapshot = snapshot_now()
    live = figures(snapshot)
    assert (live.to_combinations, live.back_combinations, live.matches) == (1, 1, 1)
    tight = {"min_extra_minutes": 0, "max_extra_fraction": 0.05}
    for given, expected in [
        ({"preset": "flexible"}, (2, 1, 1)),
        ({"preset": "flexible", "max_wait_minutes": 0}, (1, 1, 1)),
        ({"max_wait_minutes": 20}, (2, 1, 1)),
        ({"min_extra_minutes": 25, "spare_extra_as_wait": True}, (2, 1, 1)),
        ({"min_extra_minutes": 25}, (1, 1, 1)),
        (tight, (0, 0, 2)),
        (tight | {"max_extra_fraction": None}, (1, 1, 1)),
        ({"min_extra_minutes": 0, "max_extra_minutes": 2}, (0, 0, 2)),
        ({"max_driver_wait_minutes": 0}, (1, 1, 0)),
        ({"handling_minutes_per_passenger": 9}, (0, 0, 2)),
        ({"handling_minutes_per_luggage_unit": 2}, (0, 0, 2)),
        ({"matching": False}, (1, 1, 0)),
        ({"to_combinations": False}, (0, 1, 1)),
        ({"back_combinations": False}, (1, 0, 1)),
        ({"max_bookings_per_ride": 1}, (0, 0, 2)),
        ({"economic_percent": 0}, (0, 0, 2)),
    ]:
        found = figures(snapshot, **given)
        assert (found.to_combinations, found.back_combinations, found.matches) == expected, given
    assert figures(snapshot, dropped_carriers=["Alphen"]).cost == pytest.approx(2 * live.cost)
    moved = figures(snapshot, dropped_carriers=["Alphen", "Dear"], added_depots=[DEPOT])
    assert moved.cost == pytest.approx(moved.km)
    assert moved.km < live.km
    assert figures(snapshot, demand=1, economic_percent=100, seed=5) == live


def test_the_method_and_promises_that_a_scenario_leaves_alone():
    def order(reference, time, **fields):
        return make_order(reference, flight_time=local(f"{DAY} {time}"), passengers=1, **fields)

    orders = [order(f"E{n}", "10:00", luggage=2) for n in range(3)]
    orders += [order(f"C{n}", "14:00", promise="comfort") for n in range(2)]
    orders += [order(f"O{n}", "18:00", own_terms=Terms(False, 0, 0, 0, 0)) for n in range(2)]
    save_orders(orders, None, source="test")
    snapshot = snapshot_now()
    assert figures(snapshot, preset="flexible").sharing == 2
    assert figures(snapshot, method="joint").sharing == 3
    assert figures(snapshot, economic_percent=100).sharing == 4

    # Comfort gets the discount of a like Economic booking, and loses it the other way.
    Booking.objects.update(discount=1)
    save_orders([order("twin", "14:00")], None, source="test")
    twin, snapshot = float(Booking.objects.get(reference="twin").discount), snapshot_now()
    assert twin > 1
    assert figures(snapshot).discounts == pytest.approx(5 + twin)
    assert figures(snapshot, economic_percent=100).discounts == pytest.approx(5 + 3 * twin)
    assert figures(snapshot, economic_percent=0).discounts == 2


def test_the_slot_moves_times_that_follow_a_flight_even_to_another_day():
    change(Policy.load(), look_ahead_until="00:00")
    flights = [("to", DAY, "10:05"), ("to", DAY, "10:25")]
    flights += [("back", day, "22:10") for day in (DAY, NEXT_DAY)]
    orders = [
        make_order(f"F{n}", direction=way, flight=f"KL{n}", flight_time=local(f"{day} {time}"))
        for n, (way, day, time) in enumerate(flights)
    ]
    save_orders(orders, None, source="test")
    make_booking(f"{DAY} 15:07", reference="given")
    snapshot = snapshot_now()

    def times(slot):
        return [f"{t.booking.time:%H:%M}" for t in trips_for(snapshot, Changes(slot_minutes=slot))]

    assert times(5) == ["08:05", "08:25", "23:10", "23:10", "15:07"]
    assert times(60) == ["08:00", "08:00", "00:00", "00:00", "15:07"]
    assert [figures(snapshot, slot_minutes=slot).sharing for slot in (5, 30)] == [0, 2]
    # Booked on the half hour: 08:00 twice and 23:30 twice.
    added = [figures(snapshot, slot_minutes=slot).slot_minutes_added for slot in (5, 30, 60)]
    assert added == [-5 - 25 - 20 - 20, 0, 30 + 30]
    assert [night.bookings for night in nights(snapshot)] == [4, 1]
    assert [night.bookings for night in nights(snapshot, slot_minutes=60)] == [3, 2]


def test_share_and_demand_are_nested_and_make_no_clones():
    add_bookings({DAY: 30, NEXT_DAY: 10}, seed=1)
    add_exception(Carrier.objects.get(name="Alphen"), 1, DAY, hours="08:00-09:00", vehicle="car")
    snapshot = snapshot_now()

    def chosen(**given):
        return {t.booking.reference for t in trips_for(snapshot, Changes(**given)) if t.economic}

    by_share = [chosen(economic_percent=p) for p in (0, 25, snapshot.live.economic_percent, 90)]
    assert [len(found) for found in by_share] == [0, 10, len(chosen()), 36]
    assert by_share[2] == chosen()
    assert all(fewer < more for fewer, more in pairwise(by_share))
    assert chosen(economic_percent=25, seed=1) != by_share[1]

    by_demand = [set(trips_for(snapshot, Changes(demand=d))) for d in (0.5, 1, 2.5, 10)]
    assert [len(found) for found in by_demand] == [20, 40, 100, 400]
    assert all(fewer < more for fewer, more in pairwise(by_demand))
    assert set(trips_for(snapshot, Changes(demand=2.5, seed=1))) != by_demand[2]
    most = [trip.booking for trip in by_demand[-1]]
    assert len({(b.lat, b.lon) for b in most}) == len({b.reference for b in most}) == 400
    assert Counter(b.time.date() for b in most) == {DAY: 300, NEXT_DAY: 100}
    # Their flights fit their airport times.
    assert set(trips_for(snapshot, Changes(demand=10, slot_minutes=30))) == by_demand[-1]

    for demand, counts in (0.5, (4, 1)), (2.5, (10, 3)):
        carriers = carriers_on(DAY, snapshot.settings.carriers, snapshot, demand, [])
        (limited,) = (fleet for c in carriers for fleet in c.fleet if fleet.limits)
        assert (limited.count, limited.limits[0].count) == counts
    assert figures(snapshot, demand=2, method="greedy").bookings == 80


def test_what_cannot_be_worked_out_is_refused_with_its_cause():
    make_booking(f"{DAY} 08:00")
    snapshot = snapshot_now()
    for given, cause in [
        ({"dropped_carriers": ["Alphen", "Dear"]}, "No carrier"),
        ({"dropped_carriers": ["Gone"]}, "no active carrier called “Gone”"),
        ({"added_depots": [DEPOT | {"like": "Gone"}]}, "no active carrier called “Gone”"),
        ({"added_depots": [DEPOT | {"name": "dear"}]}, "“dear” already"),
        ({"added_depots": [DEPOT, DEPOT]}, "“New” already"),
        ({"max_extra_minutes": 10}, r"\(15 minutes\) is above the most extra \(10"),
    ]:
        with pytest.raises(Refused, match=cause):
            check(snapshot, Changes(**given))
    crowded = snapshot.model_copy(update={"trips": snapshot.trips * 1001})
    check(crowded, Changes(demand=9))
    with pytest.raises(Refused, match="2027-03-10 would have 10,010 bookings"):
        check(crowded, Changes(demand=10))

    given = {"added_depots": [DEPOT], "max_driver_wait_minutes": None}
    assert Changes.model_validate(json.loads(json.dumps(Changes(**given).given()))).given() == given
