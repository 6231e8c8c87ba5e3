import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.savings import savings
from scheduling.engine.trace import trace
from tests.problems import AMS, MAARSSEN, UTRECHT, booking, carrier, leg, planned, problem


def test_both_splits_of_the_saving_worked_out_by_hand():
    km = {(UTRECHT, AMS): 50, (MAARSSEN, AMS): 45, (UTRECHT, MAARSSEN): 10}
    legs = [leg(*ends[::way], km[ends]) for ends in km for way in (1, -1)]
    bookings = booking("A"), booking("B", at=MAARSSEN), booking("C", "08:30", "back")
    firms = [carrier("Near", UTRECHT, cost_per_km=9), carrier("Cheap", AMS, cost_per_drive=1)]
    given = problem(*bookings, legs=legs, carriers=firms)
    instance = Instance(given)
    assert vars(savings(instance, trace(instance, planned(given).drives))) == pytest.approx(
        {
            "solo_km": 100 + 90 + 100,
            "km": 50 + 55 + 50 + 50,
            "cost": 206,
            "combination_saved_km": 190 - 105,
            "matching_saved_km": 205 - 105,
            "carrier_choice_saved_km": -100,
            "customer_saved_km": 145 - 105,
            "empty_saved_km": 145 - 100,
        }
    )
