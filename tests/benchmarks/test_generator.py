import os
import subprocess
import sys
from collections import Counter
from zoneinfo import ZoneInfo

import pytest

from benchmarks.catalogue import CATALOGUE, named
from benchmarks.generator import Recipe, generate
from benchmarks.measuring import ROOT
from benchmarks.vroom_model import obstacle
from scheduling.engine import files
from scheduling.engine.instance import Instance
from tests.problems import planned


def test_a_seed_gives_the_same_problem_in_any_process_and_needs_no_home(tmp_path):
    command = ["-m", "benchmarks", "day-50", "--seed", "7", "--generate", tmp_path]
    env = {**os.environ, "TINKERPLAN_HOME": str(tmp_path / "home")}
    subprocess.run([sys.executable, *command], cwd=ROOT, env=env, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["day-50.json"]
    assert files.read_problem(tmp_path / "day-50.json") == named("day-50", 7) != named("day-50", 8)


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_named_problem_has_its_size_and_only_open_ones_are_for_vroom(name):
    instance = Instance(named(name))
    assert len(instance) == CATALOGUE[name].recipe.bookings
    assert (obstacle(instance) is None) == name.startswith("open-")


def test_a_period_is_spread_evenly_over_its_days():
    zone = ZoneInfo("Europe/Amsterdam")
    days = Counter(booking.time.astimezone(zone).date() for booking in named("month").bookings)
    assert len(days) == 31
    assert set(days.values()) == {49, 50}


def test_limited_fleets_cost_something_and_still_serve_everyone():
    limited = generate(Recipe(80, fleets=True))
    carriers = [
        c.model_copy(update={"fleet": [f.model_copy(update={"count": None}) for f in c.fleet]})
        for c in limited.carriers
    ]
    plan = planned(limited, "greedy")
    assert plan.unplanned == ()
    assert plan.cost > planned(limited.model_copy(update={"carriers": carriers}), "greedy").cost
