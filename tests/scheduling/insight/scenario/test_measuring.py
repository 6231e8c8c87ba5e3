import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.problem import Problem
from scheduling.engine.savings import savings
from scheduling.engine.shares import shares
from scheduling.engine.trace import trace
from scheduling.insight.scenario.measuring import figures_of
from tests.problems import (
    AMS,
    MAARSSEN,
    UTRECHT,
    booking,
    carrier,
    leg,
    planned,
    problem,
    random_data,
)

CO2 = {"car": 100, "bus": 200}


def test_a_night_worked_out_by_hand():
    km = {(UTRECHT, AMS): 50, (MAARSSEN, AMS): 45, (UTRECHT, MAARSSEN): 10}
    legs = [leg(*ends[::way], km[ends]) for ends in km for way in (1, -1)]
    bookings = booking("A", passengers=4), booking("B", at=MAARSSEN), booking("C", "08:30", "back")
    firms = [carrier("Near", UTRECHT, cost_per_km=9), carrier("Cheap", AMS, cost_per_drive=1)]
    given = problem(*bookings, legs=legs, carriers=firms)
    plan, eight = planned(given), given.bookings[0].time.timestamp()
    out = [(eight - 9000, eight - 3600), *[(eight - 90_000, eight - 80_000)] * 5]
    found = figures_of(
        given, plan, discounts={"A": 4, "B": 2}, co2=CO2, economic={"A", "B"}, still_out=out
    )
    expected = {
        "possible_to_combinations": 1,
        "possible_matches": 1,
        "to_combinations": 1,
        "matches": 1,
        "to_saved_km": 190 - 105,
        "back_saved_km": 0,
        "matching_saved_km": 205 - 105,
        "carrier_choice_saved_km": -100,
        "customer_saved_km": 145 - 105,
        "solo_cost": 101 + 91 + 101,
        "combination_saved_cost": 192 - 106,
        "matching_saved_cost": 207 - 206,
        "discounts": 6,
        # Cars alone, and a bus together.
        "solo_co2_kg": 29,
        "co2_kg": 41,
        # With one from the night before; its five were back long before.
        "peak_vehicles": 2,
        "sharing": 2,
        "affected": 1,
        "extra_minutes_squared": 25,
    }
    assert {name: getattr(found, name) for name in expected} == pytest.approx(expected)
    assert found.extra_counts == (0, 0, 0, 0, 1)
    assert found.band_discounts == (0, 0, 0, 2, 4, 0, 0)
    assert found.band_saved_cost[3:5] == pytest.approx((86 * 91 / 192, 86 * 101 / 192))


@pytest.mark.parametrize("method", ["two-stage", "joint"])
@pytest.mark.parametrize("seed", range(15))
def test_the_parts_add_up_and_no_more_is_chosen_than_was_possible(seed, method):
    given = Problem.model_validate(random_data(seed, 10, counts=seed % 2, hours=6))
    plan, instance = planned(given, method), Instance(given)
    drives = trace(instance, plan.drives)
    parts, whole = shares(instance, drives), vars(savings(instance, drives))
    for name in whole.keys() & set(parts[0]._fields):
        assert sum(getattr(part, name) for part in parts) == pytest.approx(whole[name], abs=1e-6)
    for number, drive in enumerate(drives):
        assert sum(p.cost for p in parts if p.drive == number) == pytest.approx(drive.cost)

    f = figures_of(given, plan, discounts={}, co2=CO2, economic=instance.number)
    steps = f.to_saved_km + f.back_saved_km + f.matching_saved_km + f.carrier_choice_saved_km
    assert steps == pytest.approx(plan.solo_km - plan.km, abs=0.002)
    assert sum(f.band_saved_cost) == pytest.approx(f.combination_saved_cost)
    assert f.possible_to_combinations >= f.to_combinations
    assert f.possible_back_combinations >= f.back_combinations
    assert f.possible_matches >= f.matches


def test_back_then_to_is_possible_only_for_joint():
    given = problem(booking("A", "08:00", "back"), booking("B", "10:00"))
    found = [
        figures_of(given, planned(given, method), discounts={}, co2=CO2, economic=())
        for method in ("two-stage", "joint")
    ]
    assert [(f.possible_matches, f.matches) for f in found] == [(0, 0), (1, 1)]
