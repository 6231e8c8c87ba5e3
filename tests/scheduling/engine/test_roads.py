import numpy as np
import pytest

from scheduling.engine import roads
from scheduling.engine.growth import all_rides
from scheduling.engine.instance import Instance
from scheduling.engine.joint.floor import floor
from tests.problems import AMS, MAARSSEN, UTRECHT, booking, leg, problem, promise


@pytest.fixture(params=[1000, 0], ids=["few places", "many places"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(roads, "MOST_PLACES_EXACT", request.param)


def noisy_day(seed):
    """Its legs break the triangle inequality, and some take no time."""
    draw = np.random.default_rng(seed)
    homes = [tuple(home) for home in draw.uniform((52, 5), (52.15, 5.2), (9, 2)).round(4).tolist()]
    bookings = [booking(f"B{n}", at=home, passengers=1, luggage=0) for n, home in enumerate(homes)]
    plain = Instance(problem(*bookings)).roads
    legs = [
        leg(a, b, float(plain.legs(plain.number[a], plain.number[b])[1] * factor))
        for a in homes
        for b in [*homes, AMS]
        if a != b and (factor := draw.uniform(0.7, 1.4) * (draw.random() > 0.03)) < 1.2
    ]
    return problem(*bookings, legs=legs, economic=promise(least=10))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("column", "measure"), [(0, "km"), (1, "minutes")])
def test_no_way_beats_the_optimistic_leg(either_way, seed, column, measure):
    real = Instance(noisy_day(seed)).roads
    places = np.arange(len(real.places))
    one = best = real.legs(places[:, None], places)[column]
    for most_legs in range(1, 6):
        bound = real.optimistic(measure, most_legs).legs(places[:, None], places)[column]
        assert (bound <= best + 1e-9).all()
        best = (best[:, :, None] + one).min(axis=1)


def test_both_ways_find_the_same_rides(monkeypatch):
    exact, _ = all_rides(Instance(noisy_day(0)))
    monkeypatch.setattr(roads, "MOST_PLACES_EXACT", 0)
    assert len(all_rides(Instance(noisy_day(0)))[0]) == len(exact) > 50


def test_neighbours_with_no_road_between_them_leave_the_bound_standing(either_way):
    neighbour = UTRECHT[0] + 0.001, UTRECHT[1]
    both = booking("A", at=UTRECHT), booking("B", at=neighbour)
    legs = [leg(UTRECHT, neighbour, 0), leg(UTRECHT, AMS, 60), leg(neighbour, AMS, 60)]
    assert floor(Instance(problem(*both, legs=legs)), 2) > 0.9 * floor(Instance(problem(*both)), 2)


def test_a_part_of_a_problem_has_only_its_own_legs():
    both = booking("A", at=UTRECHT), booking("B", at=MAARSSEN)
    legs = [leg(UTRECHT, AMS, 50), leg(MAARSSEN, AMS, 45), leg(UTRECHT, MAARSSEN, 10)]
    assert [each.minutes for each in problem(*both, legs=legs).only({"A"}).travel.legs] == [50]
