import random

import pytest

from bookings.luggage import Bags
from bookings.splitting import Load, split, total

SIZES = [(4, 18), (8, 32)]


@pytest.mark.parametrize(
    ("party", "parts"),
    [
        (Load(8, 32), [(8, 32)]),
        (Load(9, 0), [(5, 0), (4, 0)]),
        (Load(2, 33), [(1, 17), (1, 16)]),
        (Load(8, 36, Bags(large=9)), [(4, 20), (4, 16)]),
        (Load(1, 40), [(1, 40)]),
    ],
)
def test_examples(party, parts):
    assert [load[:2] for load in split(party, SIZES)] == parts


def test_nobody_and_nothing_is_lost_and_every_part_fits():
    rng = random.Random(1)
    for _ in range(300):
        people = rng.randint(1, 40)
        bags = Bags(*(rng.randint(0, 2 * people) for _ in range(4)))
        party = rng.choice([Load(people, bags.units, bags), Load(people, bags.units)])
        loads = split(party, SIZES)
        assert total(loads) == party
        assert all(load.passengers and load.fits(SIZES) for load in loads)
        assert len(loads) <= max(-(-people // 8), -(-party.luggage // 29))
