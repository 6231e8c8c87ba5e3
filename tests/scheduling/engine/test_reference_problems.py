"""The reference problems, judged by the independent checker and held to their figures."""

import pytest

from scheduling.engine import files
from tests.problems import planned
from tests.shared import SHARED, checked, needs_shared

pytestmark = needs_shared


def two_stage_figures():
    """Solo km, combination saving and total, read from the table beside the problems."""
    if not SHARED.is_dir():
        return {}
    text = (SHARED / "problems/README.md").read_text().split("## Joint")[0]
    rows = [line.split("|")[1:5] for line in text.splitlines() if line.startswith("| `")]
    return {name.strip(" `"): [float(n.replace(",", "")) for n in rest] for name, *rest in rows}


def judged(name, method, tmp_path):
    path = SHARED / "problems" / f"{name}.json"
    plan = planned(files.read_problem(path), method)
    files.write(tmp_path / "plan.json", plan)
    return plan, checked(path, tmp_path / "plan.json")


@pytest.mark.parametrize("name", two_stage_figures())
def test_two_stage_meets_the_figures(name, tmp_path):
    solo, combination, total = two_stage_figures()[name]
    plan, figures = judged(name, "two-stage", tmp_path)
    assert figures["unplanned"] == 0
    assert figures["solo_km"] == pytest.approx(solo, abs=0.1)
    assert plan.combination_saved_km == pytest.approx(combination, abs=0.5)
    assert figures["km"] <= total * 1.005


def test_two_stage_within_limited_fleets(tmp_path):
    _, figures = judged("day-300-fleets", "two-stage", tmp_path)
    assert figures["unplanned"] == 0
    assert figures["cost"] <= 26_999 * 1.02


@pytest.mark.parametrize("name", ["day-500", "day-500-flexible", "nyc-1000"])
def test_greedy_saves_less_than_two_stage(name, tmp_path):
    solo, _, total = two_stage_figures()[name]
    assert total < judged(name, "greedy", tmp_path)[1]["km"] < solo
