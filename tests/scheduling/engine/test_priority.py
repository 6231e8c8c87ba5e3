import os

import psutil

from scheduling.engine.priority import SOLVER_NICENESS
from scheduling.engine.process import SolverProcess


def test_a_workers_solver_makes_way(monkeypatch):
    monkeypatch.setenv(SOLVER_NICENESS, "1")
    before = set(psutil.Process().children())
    # It lowers its priority before it finds that this is no order. A dead child still has it.
    with SolverProcess({"problem": None}) as solver:
        (child,) = set(psutil.Process().children()) - before
        assert solver.next_message(60) is None
        assert child.nice() == min(19, os.nice(0) + 1)
