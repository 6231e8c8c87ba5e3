"""Making way for the pages, where they share the cores with long computations."""

import os
from contextlib import suppress
from pathlib import Path

# Workers set it for their solvers. A command in a terminal does not, and keeps its priority.
SOLVER_NICENESS = "TINKERPLAN_SOLVER_NICENESS"


def give_way(niceness: int) -> None:
    now = os.nice(niceness)
    if os.getsid(0) == os.getpid():
        # Linux may share the cores between sessions first, whatever their processes' niceness.
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(now))


def solver_niceness() -> int:
    given = os.environ.get(SOLVER_NICENESS, "")
    return int(given) if given.isdecimal() and len(given) < 3 else 0
