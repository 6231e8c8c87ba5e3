"""The replay's solver process."""

import os
import sys

import psutil
import pytest

from scheduling.engine import background, process
from scheduling.insight.period import Period
from scheduling.insight.scenario.changes import Changes
from scheduling.insight.scenario.replaying import ReplayError, replay
from scheduling.insight.scenario.snapshot import take_snapshot
from tests.factories import MAARSSEN, UTRECHT, make_booking, make_carrier
from tests.plans import DAY, NEXT_DAY


@pytest.fixture
def snapshot(db):
    make_carrier()
    for day, homes in (DAY, [UTRECHT, MAARSSEN, UTRECHT]), (NEXT_DAY, [UTRECHT, MAARSSEN]):
        for home in homes:
            make_booking(f"{day} 08:00", at=home)
    return take_snapshot(Period(DAY, NEXT_DAY))


@pytest.fixture
def solvers(monkeypatch):
    """Gives the solver a script to run first, and lists the processes that are started."""
    started, start = [], process.start_child

    def noting(errors):
        started.append(start(errors))
        return started[-1]

    def running(script):
        whole = f"from scheduling.engine import child, methods\n{script}\nchild.main()"
        monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", whole])
        monkeypatch.setattr(process, "start_child", noting)
        return started

    return running


HANGS_ON_THREE = """
import time
def solve(self, watch, seed):
    while len(self.whole) == 3:
        pass
    # Waiting for a core does not count.
    time.sleep(0.3)
    return self.solo()
methods.Planning.solve = solve
"""


def test_one_process_of_the_lowest_priority_solves_all_nights_and_their_slices(snapshot, solvers):
    started = solvers(
        "from scheduling.engine.joint import method\nmethod.MOST_PAIRS = method.MOST_BOOKINGS = 1"
    )
    for night in replay(snapshot, Changes(), stop=lambda: False):
        assert (night.figures.rides, night.figures.nights_cut_short) == (1, 0)
        (solver,) = started
        assert os.getpriority(os.PRIO_PROCESS, solver.pid) == 19
    assert night.day == NEXT_DAY
    assert not psutil.pid_exists(solver.pid)


def test_a_night_past_the_time_limit_is_cut_short_and_the_next_gets_a_new_process(
    snapshot, solvers, monkeypatch
):
    started = solvers(HANGS_ON_THREE)
    monkeypatch.setattr(background, "MOST_SLOWDOWN", 10_000)
    hurried = snapshot.model_copy(update={"time_limit": 0.15})
    first, second = (night.figures for night in replay(hurried, Changes(), stop=lambda: False))
    assert (first.nights_cut_short, first.drives, first.unplanned) == (1, 3, 0)
    assert (second.nights_cut_short, second.drives, len(started)) == (0, 2, 2)


def test_stopping_ends_the_search_and_its_process(snapshot, solvers):
    started, asked = solvers(HANGS_ON_THREE), []

    def stop():
        asked.append(True)
        return len(asked) == 3

    assert list(replay(snapshot, Changes(), stop=stop)) == []
    assert len(asked) == 3
    assert not any(psutil.pid_exists(solver.pid) for solver in started)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("1 / 0", "crashed.*ZeroDivisionError"),
        ("self.solo().model_copy(update={'drives': ()})", "breaks a rule"),
    ],
)
def test_a_solver_that_fails_is_an_error(snapshot, solvers, fault, cause):
    solvers(f"methods.Planning.solve = lambda self, *_: {fault}")
    with pytest.raises(ReplayError, match=cause):
        list(replay(snapshot, Changes(), stop=lambda: False))
