import pytest

from scheduling.engine.instance import Instance
from scheduling.engine.methods import Planning, solve
from scheduling.engine.problem import Previous
from scheduling.engine.summary import gap_percent, summary
from tests.problems import MAARSSEN, booking, problem


@pytest.mark.parametrize(
    ("cost", "bound", "gap"),
    [(100.2, 100, 0.2), (100.201, 100, 0.3), (100, 100, 0), (150, 100, 50), (1, 0, None)],
)
def test_the_gap_is_a_share_of_the_bound_rounded_up(cost, bound, gap):
    assert gap_percent(cost, bound) == gap


def test_it_gives_bound_gap_ending_slices_and_changes():
    plain = problem(booking("A"), booking("B", at=MAARSSEN))
    previous = Previous(drives=Planning(plain, "joint").solo().drives)
    facts = {"cost": 101.0, "lower_bound": 100.0, "ended": "time limit", "slices": 4}
    plan = solve(plain).model_copy(update=facts)
    text = summary(Instance(plain.model_copy(update={"previous": previous})), plan)
    assert {
        "Lower bound       100.00",
        "Gap               at most 1.0% above the best possible",
        "Search            reached the time limit",
        "Slices            4 (too large for one search, so not exact)",
        "Changed pick-ups  1",
        "Changed carriers  0",
    } <= set(text.splitlines())


def test_a_proof_says_when_it_counts_the_price_of_changes():
    plain = problem(booking("A"), booking("B", at=MAARSSEN))
    previous = Previous(drives=Planning(plain, "joint").solo().drives, cost_per_changed_pickup=999)
    priced = plain.model_copy(update={"previous": previous})
    assert "proven best, counting the price of changes" in summary(Instance(priced), solve(priced))
    assert "counting" not in summary(Instance(plain), solve(plain))
